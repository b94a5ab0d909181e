/* The PHICH's cut at the antennas: for each measured indicator, its mapping unit at its terminal.
 */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/phich/stages_lanes.h"

enum { STATISTICS = 4 };
enum share { SHARE_SIGNAL, SHARE_NOISE, SHARE_BOTH };

static void measure(const void *memory, struct dimension dimensions[CUT_MOST_DIMENSIONS])
{
    const struct phich_plan *plan = memory;
    const struct dimension lengths[] = {{"indicator", plan->measured_count},
                                        {"antenna", plan->antennas},
                                        {"branch", plan->branches},
                                        {"element", PHICH_ELEMENTS},
                                        {"reg", PHICH_REGS},
                                        {"pilot", PHICH_MOST_PILOTS},
                                        {"tap", plan->grid.fading.config.profile.taps},
                                        {"statistic", STATISTICS}};
    memcpy(dimensions, lengths, sizeof lengths);
}

static void put_share(struct array_writer *out, enum share share, const vcomplex *signal,
                      const vcomplex *noise, float amplitude, size_t count)
{
    if (share == SHARE_BOTH)
        put_received(out, signal, noise, amplitude, count);
    else
        put_complex(out, share == SHARE_SIGNAL ? signal : noise, count);
}

static void put_elements(const struct cut_view *view, struct array_writer *out, enum share share)
{
    const struct phich_plan *plan = view->plan;
    for (size_t m = 0; m < plan->measured_count; m++) {
        const struct observation *seen = phich_observe_indicator(plan, view->work, m);
        for (size_t at = 0; at < (size_t)plan->antennas * PHICH_REGS; at++)
            put_share(out, share, seen->signal[at].elements, seen->noise[at].elements,
                      view->noise_amplitude, REG_ELEMENTS);
    }
}

static void put_pilots(const struct cut_view *view, struct array_writer *out, enum share share)
{
    const struct phich_plan *plan = view->plan;
    for (size_t m = 0; m < plan->measured_count; m++) {
        const struct observation *seen = phich_observe_indicator(plan, view->work, m);
        for (size_t antenna = 0; antenna < plan->antennas; antenna++)
            for (size_t branch = 0; branch < plan->branches; branch++)
                for (size_t at = antenna * PHICH_REGS; at < (antenna + 1) * PHICH_REGS; at++)
                    put_share(out, share, seen->signal[at].pilots[branch],
                              seen->noise[at].pilots[branch],
                              view->noise_amplitude * plan->pilot_noise_ratio, PHICH_MOST_PILOTS);
    }
}

static void fill_received(const struct cut_view *view, struct array_writer *out)
{
    put_elements(view, out, SHARE_BOTH);
}

static void fill_signal(const struct cut_view *view, struct array_writer *out)
{
    put_elements(view, out, SHARE_SIGNAL);
}

static void fill_noise(const struct cut_view *view, struct array_writer *out)
{
    put_elements(view, out, SHARE_NOISE);
}

static void fill_pilots(const struct cut_view *view, struct array_writer *out)
{
    put_pilots(view, out, SHARE_BOTH);
}

static void fill_pilot_signal(const struct cut_view *view, struct array_writer *out)
{
    put_pilots(view, out, SHARE_SIGNAL);
}

static void fill_pilot_noise(const struct cut_view *view, struct array_writer *out)
{
    put_pilots(view, out, SHARE_NOISE);
}

static void fill_pilot_noise_ratio(const struct cut_view *view, struct array_writer *out)
{
    const float ratio = ((const struct phich_plan *)view->plan)->pilot_noise_ratio;
    put_real(out, lane_splat(ratio * ratio));
}

static void fill_channel(const struct cut_view *view, struct array_writer *out)
{
    const struct phich_plan *plan = view->plan;
    for (size_t m = 0; m < plan->measured_count; m++) {
        const struct observation *seen = phich_observe_indicator(plan, view->work, m);
        for (size_t antenna = 0; antenna < plan->antennas; antenna++)
            for (size_t branch = 0; branch < plan->branches; branch++)
                for (size_t at = antenna * PHICH_REGS; at < (antenna + 1) * PHICH_REGS; at++)
                    put_complex(out, seen->channel[at].of[branch], REG_ELEMENTS);
    }
}

/* The frequencies, or the times after the PHICH's, of some places of each of a branch's views. */
static void put_places(const struct cut_view *view, struct array_writer *out, size_t branches,
                       size_t first, size_t count, bool times)
{
    const struct phich_plan *plan = view->plan;
    for (size_t m = 0; m < plan->measured_count; m++) {
        const vint units = phich_observed_unit(plan, view->work, m);
        for (size_t i = 0; i < branches * PHICH_REGS * count; i++) {
            const size_t row = i / count;
            vfloat values = {0};
            for (uint32_t lane = 0; lane < LANES; lane++) {
                const struct phich_view *own =
                    &phich_site_at(plan, (size_t)units[lane], row % PHICH_REGS, row / PHICH_REGS)
                         ->view;
                const struct phich_place *place = &own->places[first + i % count];
                const double *time_s = &plan->grid.time_s[(size_t)own->port * PHICH_INSTANTS];
                values[lane] = (float)(times ? time_s[place->instant] - time_s[0] : place->hz);
            }
            put_real(out, values);
        }
    }
}

static void fill_element_hz(const struct cut_view *view, struct array_writer *out)
{
    put_places(view, out, 1, 0, REG_ELEMENTS, false);
}

static void fill_pilot_hz(const struct cut_view *view, struct array_writer *out)
{
    put_places(view, out, out->array->shape[1], REG_ELEMENTS, PHICH_MOST_PILOTS, false);
}

static void fill_pilot_time(const struct cut_view *view, struct array_writer *out)
{
    put_places(view, out, out->array->shape[1], REG_ELEMENTS, PHICH_MOST_PILOTS, true);
}

static void fill_statistics(const struct cut_view *view, struct array_writer *out)
{
    const struct fading_plan *fading = &((const struct phich_plan *)view->plan)->grid.fading;
    const struct fading_config *config = &fading->config;
    for (size_t tap = 0; tap < config->profile.taps; tap++) {
        const double row[STATISTICS] = {
            config->profile.delay_s[tap], pow(fading->scattered_amplitude[tap], 2),
            tap == 0 ? pow(fading->steady_amplitude, 2) : 0,
            config->kind == FADING_PER_SYMBOL ? (double)INFINITY : config->doppler_hz};
        for (size_t i = 0; i < STATISTICS; i++)
            put_real(out, lane_splat((float)row[i]));
    }
}

static const struct phich_message *message_of(const struct cut_view *view, size_t measured)
{
    const struct phich_plan *plan = view->plan;
    return &((const struct phich_workspace *)view->work)->messages[plan->measured[measured]];
}

static void fill_reference(const struct cut_view *view, struct array_writer *out)
{
    const struct phich_plan *plan = view->plan;
    const struct phich_workspace *work = view->work;
    for (size_t m = 0; m < plan->measured_count; m++) {
        vcomplex chips[PHICH_ELEMENTS];
        for (size_t i = 0; i < PHICH_ELEMENTS; i++)
            chips[i] = vc_keep(message_of(view, m)->sent, work->spread[plan->measured[m]].chips[i]);
        put_complex(out, chips, PHICH_ELEMENTS);
    }
}

static void fill_indicator_user(const struct cut_view *view, struct array_writer *out)
{
    const struct phich_plan *plan = view->plan;
    for (size_t m = 0; m < plan->measured_count; m++)
        put_integer(out,
                    lane_splat_int((int32_t)plan->settings->indicators[plan->measured[m]].user));
}

static void fill_assigned(const struct cut_view *view, struct array_writer *out)
{
    for (size_t m = 0; m < out->array->size; m++)
        put_bits(out, (vuint)message_of(view, m)->sent, 1);
}

static void fill_ack(const struct cut_view *view, struct array_writer *out)
{
    for (size_t m = 0; m < out->array->size; m++)
        put_bits(out, (vuint)(message_of(view, m)->sent & message_of(view, m)->ack), 1);
}

static void fill_decided_ack(const struct cut_view *view, struct array_writer *out)
{
    const struct phich_plan *plan = view->plan;
    const vfloat *soft = phich_receive(plan, view->work, &(uint32_t){(uint32_t)view->point}, 1);
    for (size_t m = 0; m < plan->measured_count; m++)
        put_bits(out, (vuint)(message_of(view, m)->sent & phich_reads_ack(soft[plan->measured[m]])),
                 1);
}

/* clang-format off */
#define ELEMENTS {"indicator", "antenna", "element"}
#define PILOTS {"indicator", "antenna", "branch", "reg", "pilot"}
#define PLACES {"indicator", "branch", "reg", "pilot"}
#define CHANNELS {"indicator", "antenna", "branch", "element"}

static const struct array_source arrays[] = {
    {{"received", ARRAY_OBSERVED, ARRAY_COMPLEX, ELEMENTS,
      "The mapping unit of each counted indicator, at its own terminal."}, fill_received},
    {{"reference", ARRAY_OBSERVED, ARRAY_COMPLEX, {"indicator", "element"},
      "The scrambled chips of a NACK, before precoding; an ACK is their negative."}, fill_reference},
    {{"pilots", ARRAY_OBSERVED, ARRAY_COMPLEX, PILOTS,
      "The cell reference signals nearest to each resource-element group, divided by what was "
      "sent: 9 from each of two symbols."}, fill_pilots},
    {{"element_hz", ARRAY_OBSERVED, ARRAY_REAL, {"indicator", "element"},
      "Each element's frequency, from the carrier."}, fill_element_hz},
    {{"pilot_hz", ARRAY_OBSERVED, ARRAY_REAL, PLACES,
      "Each pilot's frequency, from the carrier."}, fill_pilot_hz},
    {{"pilot_time_s", ARRAY_OBSERVED, ARRAY_REAL, PLACES,
      "Each pilot's time, after the PHICH's symbol."}, fill_pilot_time},
    {{"pilot_noise_ratio", ARRAY_OBSERVED, ARRAY_REAL,
      .help = "The noise power in pilots over that in received."}, fill_pilot_noise_ratio},
    {{"indicator_user", ARRAY_OBSERVED, ARRAY_INTEGER, {"indicator"},
      "The terminal that the indicator is for."}, fill_indicator_user},
    {{"assigned", ARRAY_OBSERVED, ARRAY_BIT, {"indicator"},
      "1 if the indicator is sent in this trial."}, fill_assigned},
    {{"channel", ARRAY_GENIE, ARRAY_COMPLEX, CHANNELS,
      "The response from the port that sends each branch."}, fill_channel},
    {{"channel_statistics", ARRAY_GENIE, ARRAY_REAL, {"tap", "statistic"},
      "Each tap's delay in s, scattered power, line-of-sight power, and Doppler shift in Hz, which "
      "is infinite for profile iid."}, fill_statistics},
    NOISE_VARIANCE_ARRAY,
    {{"signal", ARRAY_TRUTH, ARRAY_COMPLEX, ELEMENTS, "received, without its noise."}, fill_signal},
    {{"noise", ARRAY_TRUTH, ARRAY_COMPLEX, ELEMENTS, "That noise, at unit power."}, fill_noise},
    {{"pilot_signal", ARRAY_TRUTH, ARRAY_COMPLEX, PILOTS,
      "pilots, without their noise."}, fill_pilot_signal},
    {{"pilot_noise", ARRAY_TRUTH, ARRAY_COMPLEX, PILOTS,
      "That noise, at unit power."}, fill_pilot_noise},
    {{"ack", ARRAY_TRUTH, ARRAY_BIT, {"indicator"},
      "What was sent: 1 for ACK, and 0 for NACK or nothing."}, fill_ack},
    {{"decided_ack", ARRAY_DECIDED, ARRAY_BIT, {"indicator"},
      "1 if the indicator was sent and read as ACK."}, fill_decided_ack},
    {{"bits", ARRAY_ANSWER, ARRAY_BIT, {"indicator"}, "The decisions; 1 is ACK."}},
    {{"llr", ARRAY_ANSWER, ARRAY_REAL, {"indicator"}, "ln P(NACK) / P(ACK)."}},
    {{"channel", ARRAY_ANSWER, ARRAY_COMPLEX, CHANNELS,
      "An estimate, for maximum-ratio combining."}},
    {{0}},
};
/* clang-format on */

const struct cut phich_cut = {LANES, arrays, measure};

struct cut_view phich_antennas(const struct phich_plan *plan, struct phich_workspace *work)
{
    return (struct cut_view){&phich_cut, plan, work, 0, plan->setup->noise_amplitudes[0]};
}
