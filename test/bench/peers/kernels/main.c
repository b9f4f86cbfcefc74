// kernels IMAGE OUT BATCHES TIMES CALL... repeat CALL...   prints the best batch's CPU seconds, and the last result.
#include "kernel.h"
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MOST_ARGUMENTS 24
#define MOST_KERNELS 128

char *memory;
volatile double log_likelihood;

typedef struct {
  const char *name;
  void (*run)(const double *);
  double args[MOST_ARGUMENTS];
} Call;

static Call kernels[MOST_KERNELS];
static int enrolled;

static void fail(const char *format, const char *name) {
  fprintf(stderr, format, name);
  exit(1);
}

static const Call *named(const char *name) {
  for (int k = 0; k < enrolled; k++)
    if (!strcmp(name, kernels[k].name)) return &kernels[k];
  return NULL;
}

void enrol(const char *name, void (*run)(const double *)) {
  if (named(name)) fail("Two kernels are called %s.\n", name);
  if (enrolled == MOST_KERNELS) fail("There is no room for the kernel %s.\n", name);
  kernels[enrolled++] = (Call){name, run};
}

KERNEL(copy) { memcpy(memory + (size_t)args[0], memory + (size_t)args[1], 8 * (size_t)args[2]); }

static Call parse(char *text) {
  const char *name = strtok(text, " ");
  if (!named(name)) fail("There is no kernel %s.\n", name);
  Call call = *named(name);
  for (int i = 0; (text = strtok(NULL, " ")); i++) {
    if (i == MOST_ARGUMENTS) fail("%s has too many arguments.\n", name);
    call.args[i] = atof(text);
  }
  return call;
}

int main(int count, char **words) {
  FILE *file = fopen(words[1], "rb");
  fseek(file, 0, SEEK_END);
  size_t size = ftell(file);
  rewind(file);
  memory = aligned_alloc(4096, size + 4096);
  if (fread(memory, 1, size, file) != size) return 1;

  Call calls[count];
  int next = 5, batches = atoi(words[3]), times = atoi(words[4]);
  for (; strcmp(words[next], "repeat"); next++) {
    calls[next] = parse(words[next]);
    calls[next].run(calls[next].args);
  }
  for (int k = ++next; k < count; k++) calls[k] = parse(words[k]);
  double best = INFINITY;
  while (batches--) {
    clock_t before = clock();
    for (int i = 0; i < times; i++)
      for (int k = next; k < count; k++) calls[k].run(calls[k].args);
    best = fmin(best, (double)(clock() - before) / CLOCKS_PER_SEC);
  }
  printf("%g %.17g", best, log_likelihood);
  return fwrite(memory, 1, size, fopen(words[2], "wb")) != size;
}
