SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 20, 12};
Mesh.MeshSizeMin = 12;
Mesh.MeshSizeMax = 12;
