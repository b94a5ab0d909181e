// Uncoded 16QAM on AWGN at 12 dB with IT++, in blocks of 1000 symbols. Prints its blocks per second
// and its bit error rate, as every peer does.
#include <itpp/base/random.h>
#include <itpp/comm/modulator.h>

#include <cstdio>
#include <ctime>

int main()
{
    const int blocks = 1000;
    const int symbols = 1000;
    const itpp::QAM qam(16);
    const double amplitude = std::pow(10.0, -12.0 / 20);
    double wrong = 0;
    const std::clock_t start = std::clock();
    for (int block = 0; block < blocks; block++) {
        const itpp::bvec bits = itpp::randb(4 * symbols);
        const itpp::bvec decided =
            qam.demodulate_bits(qam.modulate_bits(bits) + amplitude * itpp::randn_c(symbols));
        for (int i = 0; i < bits.size(); i++)
            wrong += bits[i] != decided[i] ? 1 : 0;
    }
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("%.0f %.6f\n", blocks / seconds, wrong / (4.0 * symbols * blocks));
}
