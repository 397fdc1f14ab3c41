// Intersects, unites and offsets random polygons.
#include "clipper.hpp"
#include "workload.h"

using namespace ClipperLib;

static void report(const Paths &paths) {
  double area = 0;
  for (const Path &path : paths)
    area += Area(path);
  printf("%zu polygons, area %.1f\n", paths.size(), area);
}

int main() {
  uint32_t state = 1;
  Path subject, clip;
  for (int i = 0; i < 100; i++)
    for (Path *path : {&subject, &clip})
      path->push_back({random_below(&state, 10000), random_below(&state, 10000)});
  Paths result;
  for (ClipType operation : {ctXor, ctUnion, ctDifference, ctIntersection}) {
    Clipper clipper;
    clipper.AddPath(subject, ptSubject, true);
    clipper.AddPath(clip, ptClip, true);
    require(clipper.Execute(operation, result), "clip");
    report(result);
  }
  ClipperOffset offset;
  result.resize(100);
  offset.AddPaths(result, jtRound, etClosedPolygon);
  offset.Execute(result, 30);
  report(result);
}
