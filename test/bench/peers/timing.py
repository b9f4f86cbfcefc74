"""What the Python peers share."""
import json
import statistics
import sys
import time

with open(sys.argv[1]) as file:
    given = json.load(file)


def repeated(times, work):
    """The median CPU seconds of a call, and those of the first."""
    spent = []
    for _ in range(times):
        before = time.process_time()
        answer = work()
        spent.append(time.process_time() - before)
    return {"answer": answer, "first": spent[0], "seconds": statistics.median(spent)}


def finish(answer):
    print(json.dumps(answer))
