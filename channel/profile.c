#include "channel/profile.h"

#include "core/units.h"

const char *const profile_names[PROFILE_COUNT + 1] = {
    "awgn", "flat", "iid",  "epa",   "eva",   "etu",   "tu6",   "tu6-200ns",
    "peda", "pedb", "veha", "tdl-a", "tdl-b", "tdl-c", "custom"};

static const struct published_tap one_tap[] = {{0, 0}};

/* TS 36.104 Table B.2-1 */
static const struct published_tap epa[] = {{0, 0.0},    {30, -1.0},   {70, -2.0},  {90, -3.0},
                                           {110, -8.0}, {190, -17.2}, {410, -20.8}};

/* TS 36.104 Table B.2-2 */
static const struct published_tap eva[] = {{0, 0.0},     {30, -1.5},    {150, -1.4},
                                           {310, -3.6},  {370, -0.6},   {710, -9.1},
                                           {1090, -7.0}, {1730, -12.0}, {2510, -16.9}};

/* TS 36.104 Table B.2-3 */
static const struct published_tap etu[] = {{0, -1.0},    {50, -1.0},   {120, -1.0},
                                           {200, 0.0},   {230, 0.0},   {500, 0.0},
                                           {1600, -3.0}, {2300, -5.0}, {5000, -7.0}};

/* COST 207 typical urban (alternative 6 taps) */
static const struct published_tap tu6[] = {{0, -3.0},    {200, 0.0},   {500, -2.0},
                                           {1600, -6.0}, {2300, -8.0}, {5000, -10.0}};

/* COST 207 typical urban (6 taps) */
static const struct published_tap tu6_200ns[] = {{0, -3.0},    {200, 0.0},   {600, -2.0},
                                                 {1600, -6.0}, {2400, -8.0}, {5000, -10.0}};

/* ITU-R M.1225 Table 4 channel A */
static const struct published_tap peda[] = {{0, 0.0}, {110, -9.7}, {190, -19.2}, {410, -22.8}};

/* ITU-R M.1225 Table 4 channel B */
static const struct published_tap pedb[] = {{0, 0.0},     {200, -0.9},  {800, -4.9},
                                            {1200, -8.0}, {2300, -7.8}, {3700, -23.9}};

/* ITU-R M.1225 Table 5 channel A */
static const struct published_tap veha[] = {{0, 0.0},      {310, -1.0},   {710, -9.0},
                                            {1090, -10.0}, {1730, -15.0}, {2510, -20.0}};

/* TR 38.901 Table 7.7.2-1 */
static const struct published_tap tdl_a[] = {
    {0.0000, -13.4}, {0.3819, 0.0},   {0.4025, -2.2},  {0.5868, -4.0},  {0.4610, -6.0},
    {0.5375, -8.2},  {0.6708, -9.9},  {0.5750, -10.5}, {0.7618, -7.5},  {1.5375, -15.9},
    {1.8978, -6.6},  {2.2242, -16.7}, {2.1718, -12.4}, {2.4942, -15.2}, {2.5119, -10.8},
    {3.0582, -11.3}, {4.0810, -12.7}, {4.4579, -16.2}, {4.5695, -18.3}, {4.7966, -18.9},
    {5.0066, -16.6}, {5.3043, -19.9}, {9.6586, -29.7}};

/* TR 38.901 Table 7.7.2-2 */
static const struct published_tap tdl_b[] = {
    {0.0000, 0.0},   {0.1072, -2.2}, {0.2155, -4.0},  {0.2095, -3.2}, {0.2870, -9.8},
    {0.2986, -1.2},  {0.3752, -3.4}, {0.5055, -5.2},  {0.3681, -7.6}, {0.3697, -3.0},
    {0.5700, -8.9},  {0.5283, -9.0}, {1.1021, -4.8},  {1.2756, -5.7}, {1.5474, -7.5},
    {1.7842, -1.9},  {2.0169, -7.6}, {2.8294, -12.2}, {3.0219, -9.8}, {3.6187, -11.4},
    {4.1067, -14.9}, {4.2790, -9.2}, {4.7834, -11.3}};

/* TR 38.901 Table 7.7.2-3 */
static const struct published_tap tdl_c[] = {
    {0.0000, -4.4},  {0.2099, -1.2},  {0.2219, -3.5},  {0.2329, -5.2},  {0.2176, -2.5},
    {0.6366, 0.0},   {0.6448, -2.2},  {0.6560, -3.9},  {0.6584, -7.4},  {0.7935, -7.1},
    {0.8213, -10.7}, {0.9336, -11.1}, {1.2285, -5.1},  {1.3083, -6.8},  {2.1704, -8.7},
    {2.7105, -13.2}, {4.2589, -13.9}, {4.6003, -13.9}, {5.4902, -15.8}, {5.6077, -17.1},
    {6.3065, -16.0}, {6.6374, -15.7}, {7.0427, -21.6}, {8.6523, -22.8}};

static const struct {
    const struct published_tap *taps;
    uint32_t count;
} published[PROFILE_CUSTOM] = {
    [PROFILE_AWGN] = {one_tap, COUNT_OF(one_tap)},
    [PROFILE_FLAT] = {one_tap, COUNT_OF(one_tap)},
    [PROFILE_IID] = {one_tap, COUNT_OF(one_tap)},
    [PROFILE_EPA] = {epa, COUNT_OF(epa)},
    [PROFILE_EVA] = {eva, COUNT_OF(eva)},
    [PROFILE_ETU] = {etu, COUNT_OF(etu)},
    [PROFILE_TU6] = {tu6, COUNT_OF(tu6)},
    [PROFILE_TU6_200NS] = {tu6_200ns, COUNT_OF(tu6_200ns)},
    [PROFILE_PEDA] = {peda, COUNT_OF(peda)},
    [PROFILE_PEDB] = {pedb, COUNT_OF(pedb)},
    [PROFILE_VEHA] = {veha, COUNT_OF(veha)},
    [PROFILE_TDL_A] = {tdl_a, COUNT_OF(tdl_a)},
    [PROFILE_TDL_B] = {tdl_b, COUNT_OF(tdl_b)},
    [PROFILE_TDL_C] = {tdl_c, COUNT_OF(tdl_c)},
};

bool profile_is_scaled(enum channel_profile profile)
{
    return profile == PROFILE_TDL_A || profile == PROFILE_TDL_B || profile == PROFILE_TDL_C;
}

bool profile_get(enum channel_profile profile, double delay_spread_ns, struct delay_profile *out,
                 struct arena *arena)
{
    return profile_from_taps(published[profile].taps, published[profile].count,
                             profile_is_scaled(profile) ? delay_spread_ns : 1.0, out, arena);
}

bool profile_from_taps(const struct published_tap *taps, uint32_t count, double unit_ns,
                       struct delay_profile *out, struct arena *arena)
{
    /* Importance sampling divides by a tap's amplitude, which must not vanish in a float. */
    const double weakest_db = -200;
    double *delay_s = ARENA_NEW(arena, double, count);
    double *power = ARENA_NEW(arena, double, count);
    if (!delay_s || !power)
        return false;
    double strongest_db = -INFINITY;
    for (uint32_t tap = 0; tap < count; tap++)
        strongest_db = fmax(strongest_db, taps[tap].power_db);
    double total = 0;
    for (uint32_t tap = 0; tap < count; tap++) {
        delay_s[tap] = taps[tap].delay * unit_ns * 1e-9;
        power[tap] = db_to_power(fmax(taps[tap].power_db - strongest_db, weakest_db));
        total += power[tap];
    }
    for (uint32_t tap = 0; tap < count; tap++)
        power[tap] /= total;
    *out = (struct delay_profile){count, delay_s, power};
    return true;
}
