#include "lab/calibration/agreement.h"

#include <cmath>
#include <vector>

namespace prostore {

Agreement compare(std::span<const Duration> measured, std::span<const Duration> modelled) {
  std::vector<Duration> real(measured.begin(), measured.end());
  std::vector<Duration> model(modelled.begin(), modelled.end());
  std::ranges::sort(real);
  std::ranges::sort(model);

  double squares = 0;
  double errors = 0;
  double real_total = 0;
  double model_total = 0;
  for (std::size_t index = 0; index < real.size(); ++index) {
    squares += std::pow(to_seconds(real[index] - model[index]), 2);
    errors += std::abs(to_seconds(measured[index] - modelled[index]));
    real_total += to_seconds(real[index]);
    model_total += to_seconds(model[index]);
  }
  const auto count = double(real.size());
  return {scaled(1s, std::sqrt(squares / count)), scaled(1s, errors / count),
          scaled(1s, real_total / count), scaled(1s, model_total / count)};
}

}  // namespace prostore
