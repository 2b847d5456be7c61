// Baseline: LEMON's network simplex on all pairs, with 128-bit costs, on a contest file.
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <iostream>
#include <map>

using Count = long long;
using Money = __int128;
using Graph = lemon::SmartDigraph;

Money loss() {
    Count stations, journeys;
    std::cin >> stations >> journeys;
    auto fare = [&](Count stops) { return Money(stops) * (2 * stations + 1 - stops) / 2; };
    std::map<Count, Count> issued, returned;
    Money honest = 0;
    for (Count entry, exit, riders; journeys-- && std::cin >> entry >> exit >> riders;) {
        issued[entry] += riders;
        returned[exit] += riders;
        honest += riders * fare(exit - entry);
    }

    Graph graph;
    Graph::NodeMap<Count> supply(graph);
    Graph::ArcMap<Money> cost(graph);
    std::map<Count, Graph::Node> sinks;
    for (auto [exit, cards] : returned) {
        sinks[exit] = graph.addNode();
        supply[sinks[exit]] = -cards;
    }
    for (auto [entry, cards] : issued) {
        Graph::Node source = graph.addNode();
        supply[source] = cards;
        for (auto sink = sinks.lower_bound(entry); sink != sinks.end(); ++sink)
            cost.set(graph.addArc(source, sink->second), fare(sink->first - entry));
    }
    lemon::NetworkSimplex<Graph, Count, Money> simplex(graph);
    simplex.costMap(cost).supplyMap(supply).run();
    return honest - simplex.totalCost<Money>();
}

int main() {
    int cases;
    std::cin >> cases;
    for (int number = 1; number <= cases; ++number)
        std::cout << "Case #" << number << ": " << Count(loss() % 1000002013) << "\n";
}
