// A fixed-width solution. Its argument names the one fault that it commits; "none" is right.
// It is started a thousand times, so it uses no library that is slow to load.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cstring>

using std::int64_t;
const int64_t MOD = 1000002013;
const char *fault;
bool commits(const char *name) { return !strcmp(fault, name); }

struct Cards { int64_t station, count; } net[2000], train[2000];

int by_station(const void *one, const void *other) {
    return ((Cards *)one)->station - ((Cards *)other)->station;
}

// Sorts the first `ends` of `net`, and adds up those at each station. Gives how many are left.
int merge(int ends) {
    qsort(net, ends, sizeof(Cards), by_station);
    int last = 0;
    for (int at = 1; at < ends; ++at) {
        if (net[at].station == net[last].station) net[last].count += net[at].count;
        else net[++last] = net[at];
    }
    return last + 1;
}

int64_t fare(int64_t n, int64_t stops) {
    if (commits("fare32")) return int32_t(stops * n - stops * (stops - 1) / 2) % MOD;
    if (commits("halve-late")) return (stops * (2 * n - stops + 1) % MOD) / 2;
    return (stops * n - stops * (stops - 1) / 2) % MOD;
}

int64_t pay(int64_t cards, int64_t each) {
    if (commits("product64")) return int64_t(uint64_t(cards) * uint64_t(each)) % MOD;
    if (commits("product64-unsigned")) return uint64_t(cards) * uint64_t(each) % MOD;
    return cards % MOD * each % MOD;
}

int main(int, char **argv) {
    fault = argv[1];
    int cases;
    scanf("%d", &cases);
    for (int number = 1; number <= cases; ++number) {
        int64_t n, m, honest = 0, paid = 0;
        scanf("%" SCNd64 "%" SCNd64, &n, &m);
        int ends = 0, held = 0;
        while (m--) {
            int64_t entry, exit, riders;
            scanf("%" SCNd64 "%" SCNd64 "%" SCNd64, &entry, &exit, &riders);
            honest = (honest + pay(riders, fare(n, exit - entry))) % MOD;
            net[ends++] = {entry, riders};
            net[ends++] = {exit, -riders};
        }
        int stations = merge(ends);
        if (commits("short-array") && stations > 1005) std::abort();
        for (int at = 0; at < stations; ++at) {
            auto [station, change] = net[at];
            if (commits("count32")) change = int32_t(change);
            if (change > 0) train[held++] = {station, change};
            while (change < 0 && held) {
                Cards &latest = train[held - 1];
                int64_t used = -change < latest.count ? -change : latest.count;
                paid = (paid + pay(used, fare(n, station - latest.station))) % MOD;
                change += used;
                if (!(latest.count -= used)) --held;
            }
        }
        int64_t loss = honest - paid;
        if (!commits("negative")) loss = (loss % MOD + MOD) % MOD;
        printf("Case #%d: %" PRId64 "\n", number, loss);
    }
}
