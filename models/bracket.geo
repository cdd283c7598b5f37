// A plate with a hole, for part.toml.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 80, 40};
Disk(2) = {40, 20, 0, 6};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Mesh.MeshSizeMax = 4;
