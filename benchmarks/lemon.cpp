// Times LEMON's MaxMatching, without the building of its graph.
// Standard input is 32-bit integers: n, m, then the ends of each edge.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <cstdint>
#include <cstdio>
#include <ctime>
#include <vector>

int main() {
  std::int32_t size[2];
  if (std::fread(size, 4, 2, stdin) != 2) return 1;
  std::vector<std::int32_t> ends(2 * std::size_t(size[1]));
  if (std::fread(ends.data(), 4, ends.size(), stdin) != ends.size()) return 1;

  lemon::SmartGraph graph;
  for (int v = 0; v < size[0]; ++v) graph.addNode();
  for (std::size_t i = 0; i < ends.size(); i += 2)
    graph.addEdge(graph.nodeFromId(ends[i]), graph.nodeFromId(ends[i + 1]));

  const std::clock_t start = std::clock();
  lemon::MaxMatching<lemon::SmartGraph> matching(graph);
  matching.run();
  std::printf("%d %f\n", matching.matchingSize(), double(std::clock() - start) / CLOCKS_PER_SEC);
}
