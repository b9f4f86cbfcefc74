// Independent standard normals: the easiest posterior of a given size.
data {
  int size;
}
parameters {
  vector[size] z;
}
model {
  z ~ std_normal();
}
