// A fixed-width solution. Its argument names the one fault that it commits; "none" is right.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string_view>
#include <vector>

using std::int64_t;
const int64_t MOD = 1000002013;
std::string_view fault;

int64_t fare(int64_t n, int64_t stops) {
    if (fault == "fare32") return int32_t(stops * n - stops * (stops - 1) / 2) % MOD;
    if (fault == "halve-late") return (stops * (2 * n - stops + 1) % MOD) / 2;
    return (stops * n - stops * (stops - 1) / 2) % MOD;
}

int64_t pay(int64_t cards, int64_t each) {
    if (fault == "product64") return int64_t(uint64_t(cards) * uint64_t(each)) % MOD;
    if (fault == "product64-unsigned") return uint64_t(cards) * uint64_t(each) % MOD;
    return cards % MOD * each % MOD;
}

int main(int, char **argv) {
    fault = argv[1];
    int cases;
    scanf("%d", &cases);
    for (int number = 1; number <= cases; ++number) {
        int64_t n, m, honest = 0, paid = 0;
        scanf("%" SCNd64 "%" SCNd64, &n, &m);
        std::map<int64_t, int64_t> net;
        while (m--) {
            int64_t entry, exit, riders;
            scanf("%" SCNd64 "%" SCNd64 "%" SCNd64, &entry, &exit, &riders);
            honest = (honest + pay(riders, fare(n, exit - entry))) % MOD;
            net[entry] += riders;
            net[exit] -= riders;
        }
        if (fault == "short-array" && net.size() > 1005) std::abort();
        std::vector<std::pair<int64_t, int64_t>> cards;
        for (auto [station, change] : net) {
            if (fault == "count32") change = int32_t(change);
            if (change > 0) cards.emplace_back(station, change);
            while (change < 0 && !cards.empty()) {
                int64_t used = std::min(-change, cards.back().second);
                paid = (paid + pay(used, fare(n, station - cards.back().first))) % MOD;
                change += used;
                if (!(cards.back().second -= used)) cards.pop_back();
            }
        }
        int64_t loss = honest - paid;
        if (fault != "negative") loss = (loss % MOD + MOD) % MOD;
        printf("Case #%d: %" PRId64 "\n", number, loss);
    }
}
