#include "lab/calibration/fit.h"

#include <cmath>
#include <numeric>
#include <random>

#include "emulator/catalog.h"
#include "emulator/hdd/geometry.h"
#include "emulator/hdd/profile_xml.h"
#include "lab/calibration/agreement.h"
#include "lab/calibration/disksim_import.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

HddProfile datasheet() { return load_hdd_profile(fixture("profile-v1-tables.xml").string()); }

// The drive that the datasheet is wrong about.
HddProfile real_drive() {
  HddProfile profile = datasheet();
  profile.rpm = 6200;
  profile.bus_rate = Bytes{15'000'000};
  profile.overheads.media_write = {1500us, 1500us, 1500us};
  profile.firmware.read_ahead_at_random = false;
  for (SeekPoint& point : profile.seek.points) {
    point.time = scaled(point.time, 1.2);
  }
  return profile;
}

MeasuredTrace measure(const HddProfile& drive, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto below = [&random](std::uint64_t limit) {
    return static_cast<std::int64_t>(random() % limit);
  };
  MeasuredTrace trace{.closed_loop = true};
  Extent last = sectors(1000, 1);
  for (int index = 0; index < 2500; ++index) {
    const std::int64_t kind = below(3);
    const Lba start = kind == 0   ? last.end()
                      : kind == 1 ? last.start + Sectors{below(200)}
                                  : Lba{below(330'000)};
    last = {start, Sectors{4 + 4 * below(4)}};
    trace.requests.push_back(
        {below(3) == 0 ? Op::kWrite : Op::kRead, last, 1us * (2000 + below(20'000))});
  }
  trace.measured = service_times(drive, trace.requests, true);
  return trace;
}

Agreement judge(const HddProfile& profile, const MeasuredTrace& trace) {
  return compare(trace.measured, service_times(profile, trace.requests, trace.closed_loop));
}

TEST(Agreement, TheDemeritSeesOnlyDistributionsAndTheErrorSeesOrder) {
  const std::vector<Duration> measured = {1ms, 5ms};
  const Agreement swapped = compare(measured, std::vector<Duration>{5ms, 1ms});
  EXPECT_EQ(swapped.demerit, 0s);
  EXPECT_NEAR(to_milliseconds(swapped.mean_absolute_error), 4, 1e-5);
  EXPECT_NEAR(to_milliseconds(compare(measured, std::vector<Duration>{4ms, 9ms}).demerit),
              std::sqrt(12.5), 1e-5);
}

TEST(Fit, RecoversTheCausesAndSoPredictsOtherRequests) {
  const HddProfile fitted = fit(datasheet(), measure(real_drive(), 1)).profile;
  EXPECT_NEAR(fitted.rpm, 6200, 3);
  EXPECT_EQ(fitted.bases.at("rpm"), Basis::kFitted);
  EXPECT_FALSE(fitted.firmware.read_ahead_at_random);
  EXPECT_NEAR(to_milliseconds(SeekCurve(fitted.seek, 2000).time(1000) -
                              SeekCurve(fitted.seek, 2000).time(100)),
              4.8, 0.4);

  const MeasuredTrace other = measure(real_drive(), 2);
  EXPECT_LT(judge(fitted, other).demerit, judge(datasheet(), other).demerit / 5);
  EXPECT_LT(judge(fitted, other).mean_absolute_error,
            judge(datasheet(), other).mean_absolute_error / 4);
}

TEST(Fit, CorrectsSkewsThatAreASectorOff) {
  HddProfile real = datasheet();
  for (Zone& zone : real.layout.zones) {
    ++zone.track_skew;
    zone.cylinder_skew += 2;
  }
  MeasuredTrace trace = measure(real, 1);
  trace.requests.resize(600);
  const HddProfile fitted = fit(datasheet(), trace).profile;
  EXPECT_EQ(fitted.layout.zones[0].track_skew, real.layout.zones[0].track_skew);
  EXPECT_EQ(fitted.layout.zones[0].cylinder_skew, real.layout.zones[0].cylinder_skew);
  EXPECT_EQ(fitted.bases.at("zones.table"), Basis::kFitted);
}

TEST(Fit, LeavesARightProfileAlone) {
  EXPECT_THAT(fit(datasheet(), measure(datasheet(), 1)).changes, IsEmpty());
}

TEST(Fit, TakesNoSpeedFromTheAnglesOfAnAssumedLayout) {
  HddProfile assumed = datasheet();
  assumed.bases.clear();
  MeasuredTrace trace = measure(real_drive(), 1);
  trace.requests.resize(600);
  EXPECT_TRUE(fit(datasheet(), trace).spindle.has_value());
  EXPECT_FALSE(fit(assumed, trace).spindle.has_value());
}

TEST(Fit, RefusesATraceTooShortToLearnFrom) {
  MeasuredTrace trace = measure(datasheet(), 1);
  trace.requests.resize(10);
  EXPECT_THAT(error_from([&] { fit(datasheet(), trace); }), HasSubstr("at least 200"));
}

TEST(Spindle, NoticesThinkTimesThatAreOneRequestLate) {
  MeasuredTrace trace = measure(real_drive(), 1);
  EXPECT_FALSE(find_spindle(datasheet(), trace).value().think_times_shifted);
  for (std::size_t index = trace.requests.size() - 1; index > 0; --index) {
    trace.requests[index].delay = trace.requests[index - 1].delay;
  }
  const Spindle spindle = find_spindle(datasheet(), trace).value();
  EXPECT_TRUE(spindle.think_times_shifted);
  EXPECT_NEAR(spindle.rpm, 6200, 3);
}

TEST(MeasuredTrace, ARequestWaitsTheThinkTimeOfTheLineBefore) {
  const TemporaryDirectory folder;
  const auto path = write_file(folder.path() / "t", "R Hit 0 8 5000 111\nW Hit 8 8 6000 222\n");
  EXPECT_EQ(load_measured_trace(path, {}, datasheet(), false).requests.at(1).delay, 111us);
  EXPECT_EQ(load_measured_trace(path, {}, datasheet(), true).requests.at(1).delay, 222us);
}

TEST(MeasuredTrace, RefusesOneThatThisDriveCannotHaveServed) {
  const TemporaryDirectory folder;
  const auto refusal = [&](const std::string& text) {
    return error_from([&] {
      load_measured_trace(write_file(folder.path() / "t", text), {}, datasheet(), false);
    });
  };
  EXPECT_THAT(refusal("R Hit 0 8 5000 1\nR Hit 900000 8 5000 1\n"),
              HasSubstr("request 2 ends past the 170MiB"));
  EXPECT_THAT(refusal("R Hit 0 8 5000 3e13\nR Hit 0 8 5000 3e13\n"), HasSubstr("past a year"));
  EXPECT_THAT(refusal("1.5 0 0 8 1\n"), HasSubstr("has no measured time"));
  EXPECT_THAT(refusal("10,h,0,Read,0,512,9\n20,h,1,Read,0,512,9\n"), HasSubstr("second device"));
}

struct RealDrives : testing::Test {
  struct Drive {
    const char* name;
    double disksim_demerit_ms;
    double disksim_error_ms;
  };
  static constexpr std::array<Drive, 7> kDrives{{{"atlas10k", 0.284, 1.041},
                                                 {"atlas_III", 0.404, 1.990},
                                                 {"barracuda", 0.398, 1.522},
                                                 {"cheetah9LP", 0.126, 1.072},
                                                 {"dec_rz26", 0.326, 1.639},
                                                 {"hp_c2247a", 0.124, 0.568},
                                                 {"hp_c3323a", 0.315, 2.825}}};

  void SetUp() override {
    if (!exists(folder)) {
      GTEST_SKIP() << "needs the measured drives in " << folder;
    }
  }

  // Each drive's demerit and error over DiskSim's, in the order of `kDrives`.
  struct Ratios {
    std::vector<double> demerits;
    std::vector<double> errors;
  };

  static double geometric_mean(const std::vector<double>& ratios) {
    const double product = std::accumulate(ratios.begin(), ratios.end(), 1.0, std::multiplies());
    return std::pow(product, 1.0 / double(ratios.size()));
  }

  Ratios against_disksim(
      const std::function<Agreement(const HddProfile&, MeasuredTrace)>& method) const {
    Ratios ratios;
    for (const Drive& drive : kDrives) {
      const std::string stem = folder / drive.name;
      const HddProfile profile = import_disksim(stem + ".parv", "").profile;
      const Agreement agreement =
          method(profile, load_measured_trace(stem + ".trace", {}, profile, false));
      ratios.demerits.push_back(to_milliseconds(agreement.demerit) / drive.disksim_demerit_ms);
      ratios.errors.push_back(to_milliseconds(agreement.mean_absolute_error) /
                              drive.disksim_error_ms);
    }
    return ratios;
  }

  std::filesystem::path folder = PROSTORE_SOURCE_DIR "/../shared/data/drives";
};

TEST_F(RealDrives, ImportedProfilesMatchAtLeastAsWellAsDisksimOnAverage) {
  const auto [demerits, errors] = against_disksim(judge);
  EXPECT_LE(geometric_mean(demerits), 1);
  EXPECT_LE(geometric_mean(errors), 1);
}

TEST_F(RealDrives, ProfilesFittedToOneHalfBeatDisksimOnTheOther) {
  const auto [demerits, errors] =
      against_disksim([](const HddProfile& profile, MeasuredTrace trace) {
        const auto half = std::ssize(trace.requests) / 2;
        const MeasuredTrace rest{true,
                                 {trace.requests.begin() + half, trace.requests.end()},
                                 {trace.measured.begin() + half, trace.measured.end()}};
        trace.requests.resize(half);
        return judge(fit(profile, trace).profile, rest);
      });
  EXPECT_THAT(demerits, testing::Each(testing::Lt(1)));
  EXPECT_THAT(errors, testing::Each(testing::Lt(1)));
  EXPECT_LE(geometric_mean(demerits), 0.7);
  EXPECT_LE(geometric_mean(errors), 0.9);
}

}  // namespace
}  // namespace prostore
