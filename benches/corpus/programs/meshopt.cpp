// Reorders, encodes, clusters and simplifies a rough terrain mesh.
#include "meshoptimizer.h"
#include "workload.h"
#include <vector>

struct Vertex {
  float x, y, z;
};

template <class T> static void report(const char *step, const std::vector<T> &data, size_t count) {
  printf("%s: %zu, %08x\n", step, count, checksum(data.data(), count * sizeof(T)));
}

int main() {
  const unsigned side = 72;
  uint32_t state = 1;
  std::vector<Vertex> vertices;
  std::vector<unsigned> indices;
  for (unsigned i = 0; i < side * side; i++) {
    vertices.push_back({float(i % side), float(i / side), random_below(&state, 100) / 80.f});
    if (i % side + 1 < side && i / side + 1 < side)
      indices.insert(indices.end(), {i, i + 1, i + side, i + 1, i + side + 1, i + side});
  }
  unsigned *index = indices.data();
  const float *xyz = &vertices[0].x;
  const size_t n = indices.size(), count = vertices.size(), stride = sizeof(Vertex);

  meshopt_optimizeVertexCache(index, index, n, count);
  meshopt_optimizeOverdraw(index, index, n, xyz, count, stride, 1.05f);
  meshopt_optimizeVertexFetch(vertices.data(), index, n, xyz, count, stride);
  report("reordered", indices, n);

  std::vector<unsigned char> bytes(meshopt_encodeIndexBufferBound(n, count) +
                                   meshopt_encodeVertexBufferBound(count, stride));
  report("indices", bytes, meshopt_encodeIndexBuffer(bytes.data(), bytes.size(), index, n));
  size_t size = meshopt_encodeVertexBuffer(bytes.data(), bytes.size(), xyz, count, stride);
  std::vector<Vertex> decoded(count);
  require(!meshopt_decodeVertexBuffer(decoded.data(), count, stride, bytes.data(), size), "decode");
  require(!memcmp(decoded.data(), xyz, count * stride), "round trip");

  std::vector<meshopt_Meshlet> meshlets(meshopt_buildMeshletsBound(n, 64, 124));
  std::vector<unsigned> result(2 * n);
  std::vector<unsigned char> triangles(2 * n);
  report("meshlets", meshlets,
         meshopt_buildMeshlets(meshlets.data(), result.data(), triangles.data(), index, n, xyz,
                               count, stride, 64, 124, 0.25f));
  report("strip", result, meshopt_stripify(result.data(), index, n, count, ~0u));
  report("simplified", result,
         meshopt_simplify(result.data(), index, n, xyz, count, stride, n / 5, 0.05f));
}
