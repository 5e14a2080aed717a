#include "engine/stations/sensor_fit.h"

#include "engine/atmosphere/clear_sky.h"
#include "engine/stats/quantiles.h"

#include <Eigen/Cholesky>

#include <map>

namespace firnlight {
namespace {

constexpr int termCount = SensorModel::termCount;
using Terms = Eigen::Matrix<double, termCount, 1>;
using TermMatrix = Eigen::Matrix<double, termCount, termCount>;

constexpr double logLinkeSigma = 0.5;

struct Sample {
    std::size_t day = 0;
    int hour = 0;
    double misfit = 0.0, weight = 0.0;
    Terms slopes;
    double linkeSlope = 0.0;
};

struct Solution {
    SensorModel model;
    std::vector<SunnyDay> days;
    TermMatrix covariance = TermMatrix::Zero();
    double moved = 1.0; ///< the largest change of the last step, in standard uncertainties
};

/// The better days, spread over the record: a second season says more about a tilt than a second week.
std::vector<SunnyDay> bestDays(std::vector<SunnyDay> days, std::size_t most)
{
    if (days.size() <= most)
        return days;
    std::vector<SunnyDay> best;
    for (std::size_t i = 0; i < most; ++i)
        best.push_back(*std::min_element(days.begin() + std::ptrdiff_t(i * days.size() / most),
                                         days.begin() + std::ptrdiff_t((i + 1) * days.size() / most),
                                         [](const SunnyDay& a, const SunnyDay& b) { return a.scatter < b.scatter; }));
    return best;
}

std::vector<Sample> linearise(const Station& record, const SensorModel& model, const std::vector<SunnyDay>& days)
{
    constexpr double nudge = 1e-3;
    std::vector<Sample> samples;
    for (std::size_t d = 0; d < days.size(); ++d)
        for (const std::size_t row : days[d].openRows) {
            const Interval stamps = record.interval(row);
            const double value = model.over(stamps, days[d].linke).totalWm2(),
                         scale = errorScaleWm2(record.globalWm2[row]);
            const double sinceMidnightS =
                stamps.middle() - model.clockErrorS() - solarDay(days[d].date, record.place->lonDeg).start;
            Sample sample{.day = d,
                          .hour = int(std::floor(sinceMidnightS / secondsPerHour)),
                          .misfit = (record.globalWm2[row] - value) / scale};
            for (int term = 0; term < termCount; ++term) {
                SensorModel nudged = model;
                nudged.terms[std::size_t(term)] += nudge;
                sample.slopes[term] = (nudged.over(stamps, days[d].linke).totalWm2() - value) / (nudge * scale);
            }
            sample.linkeSlope =
                (model.over(stamps, days[d].linke * std::exp(nudge)).totalWm2() - value) / (nudge * scale);
            samples.push_back(sample);
        }
    return samples;
}

/// By how much the misfits' sums over groups exceed those of independent errors.
template <class Key>
double clumping(const std::vector<Sample>& samples, Key keyOf)
{
    std::map<long, double> sums;
    double squares = 1e-12, clumped = 0.0;
    for (const Sample& sample : samples) {
        sums[keyOf(sample)] += sample.weight * sample.misfit;
        squares += std::pow(sample.weight * sample.misfit, 2);
    }
    for (const auto& [key, sum] : sums)
        clumped += sum * sum;
    return clumped / squares;
}

/// Weighs each row by its day's scatter, and wild rows less. Returns the scatter of all.
double weigh(std::vector<Sample>& samples, std::size_t dayCount)
{
    std::vector<std::vector<double>> byDay(dayCount);
    std::vector<double> all;
    for (const Sample& sample : samples) {
        byDay[sample.day].push_back(std::abs(sample.misfit));
        all.push_back(std::abs(sample.misfit));
    }
    // Few rows can be fitted by chance, and then their scatter proves nothing.
    const double spare = std::max(double(samples.size()) - double(dayCount) - 4.0, 0.5);
    const double usual = std::hypot(1.4826 * median(all), 0.001, 0.02 / std::sqrt(spare));
    std::vector<double> sigmas;
    for (const std::vector<double>& misfits : byDay)
        sigmas.push_back(std::hypot(usual, 1.4826 * median(misfits)) / std::numbers::sqrt2);
    for (Sample& sample : samples) {
        const double sigma = sigmas[sample.day];
        sample.weight = 1.0 / (sigma * sigma + std::pow(sample.misfit / 2.5, 2));
    }
    return 1.4826 * median(all);
}

enum class Belief {
    AnyTilt, ///< for the first steps, and for margins that owe nothing to what is usual
    Usual,
    Ideal ///< a faultless instrument under the model's own sky
};

/// What is known of each term before the record is seen.
struct Priors {
    Terms means, sigmas;

    Priors(const Station& record, const SensorModel& now, const std::optional<FirstLight>& pin, Belief belief)
        : means(SensorModel(record).terms.data())
    {
        // Most sensors stand within a few degrees of what is stated, and most are calibrated to a few per cent. Both
        // priors have long tails for those that are not.
        const double tilted = std::hypot(now.terms[SensorModel::east] - means[SensorModel::east],
                                         now.terms[SensorModel::north] - means[SensorModel::north]);
        const double tilt =
            belief == Belief::AnyTilt ? 0.3 : std::hypot(belief == Belief::Ideal ? 0.01 : 0.03, 0.8 * tilted);
        const double gain = std::hypot(0.035, 0.5 * now.terms[SensorModel::logGain]);
        means[SensorModel::clockErrorH] = (pin ? pin->clockErrorS : now.clockErrorS()) / secondsPerHour;
        sigmas << (pin ? pin->sigmaS / secondsPerHour : 3.0), tilt, tilt, gain, 0.3, 0.5, 0.06, 0.15, 0.015, 0.01, 0.06,
            0.015;
        if (belief == Belief::Ideal) {
            sigmas[SensorModel::logGain] *= 0.02;
            sigmas.tail<termCount - SensorModel::cosineError>() *= 0.02;
        }
    }
};

/// One Gauss-Newton step. Each day's turbidity touches only that day's rows, so it is eliminated first.
void step(const std::vector<Sample>& samples, double trust, const Priors& priors, Solution& solution)
{
    auto& [model, days, covariance, moved] = solution;
    Eigen::Map<Terms> terms(model.terms.data());
    const Terms stiffness = priors.sigmas.cwiseAbs2().cwiseInverse();
    TermMatrix normal = stiffness.asDiagonal();
    Terms pull = stiffness.cwiseProduct(priors.means - terms);
    std::vector<Terms> coupling(days.size(), Terms::Zero());
    // The days share most of their departure from the default turbidity, so that prior must count only once.
    const double dayPrior = 1.0 / (logLinkeSigma * logLinkeSigma * double(days.size()));
    std::vector<double> dayNormal(days.size(), dayPrior), dayPull;
    for (const SunnyDay& day : days)
        dayPull.push_back(dayPrior * std::log(defaultLinke(model.elevationM) / day.linke));
    for (Sample s : samples) {
        s.weight *= trust;
        normal += s.weight * s.slopes * s.slopes.transpose();
        pull += s.weight * s.misfit * s.slopes;
        coupling[s.day] += s.weight * s.linkeSlope * s.slopes;
        dayNormal[s.day] += s.weight * s.linkeSlope * s.linkeSlope;
        dayPull[s.day] += s.weight * s.linkeSlope * s.misfit;
    }
    for (std::size_t d = 0; d < days.size(); ++d) {
        normal -= coupling[d] * coupling[d].transpose() / dayNormal[d];
        pull -= coupling[d] * dayPull[d] / dayNormal[d];
    }
    covariance = normal.ldlt().solve(TermMatrix::Identity());
    const Terms change = covariance * pull;
    const double damping = std::min(1.0, 0.3 / change.cwiseAbs().maxCoeff());
    terms += damping * change;
    for (std::size_t d = 0; d < days.size(); ++d) {
        const double logChange = std::clamp(damping * (dayPull[d] - coupling[d].dot(change)) / dayNormal[d], -0.4, 0.4);
        days[d].linke = std::clamp(days[d].linke * std::exp(logChange), lowestFittedLinke, highestFittedLinke);
    }
    moved = change.cwiseQuotient(covariance.diagonal().cwiseSqrt()).cwiseAbs().maxCoeff();
}

struct Residuals {
    std::vector<Sample> samples;
    double scatter = 0.0;
    double clumping = 1.0;
    double trust = 1.0; ///< the share of its weight that a row keeps under a real sky
};

struct Problem {
    const Station& record;
    const std::optional<FirstLight>& pin;

    [[nodiscard]] Residuals residuals(const Solution& solution) const
    {
        Residuals result{.samples = linearise(record, solution.model, solution.days)};
        result.scatter = weigh(result.samples, solution.days.size());
        result.clumping = std::max(clumping(result.samples, [](const Sample& s) { return long(s.day) * 100 + s.hour; }),
                                   clumping(result.samples, [](const Sample& s) { return long(s.hour); }));
        // However quiet the sensor, each hour's haze is unknown to 1 %, and the model errs by 0.3 % alike on every day.
        const double rowsPerHour = std::max(1.0, secondsPerHour / record.stepSeconds);
        const double lasting = rowsPerHour * (0.01 * 0.01 + 0.003 * 0.003 * double(solution.days.size()));
        result.trust = 1.0 / (1.0 + lasting / std::pow(std::max(result.scatter, 0.002), 2));
        return result;
    }

    /// Iterates with weights that follow the fit.
    Residuals converge(Solution& solution, Belief belief) const
    {
        Residuals now = residuals(solution);
        for (int round = 0; round < 20 && (round < 3 || solution.moved > 0.1); ++round) {
            step(now.samples, belief == Belief::Ideal ? 1.0 : now.trust, Priors(record, solution.model, pin, belief),
                 solution);
            now = residuals(solution);
        }
        return now;
    }

    /// Iterates with the weights of `weighed`.
    void refine(Solution& solution, const std::vector<Sample>& weighed, double trust, Belief belief) const
    {
        for (int round = 0; round < 12 && (round < 2 || solution.moved > 0.05); ++round) {
            std::vector<Sample> now = linearise(record, solution.model, solution.days);
            for (std::size_t i = 0; i < now.size(); ++i)
                now[i].weight = weighed[i].weight;
            step(now, trust, Priors(record, solution.model, pin, belief), solution);
        }
    }
};

SensorFit withMargins(const Solution& solution, bool pinned)
{
    // No mast is straight, and no model exact, to better than this. With no dawn and dusk, whatever else follows the
    // time of day, such as morning rime or a bright slope, passes for a clock error.
    const double floorVariance = std::pow(radians(pinned ? 0.25 : 0.7), 2), clockFloorS = pinned ? 30.0 : 480.0;
    const TermMatrix& covariance = solution.covariance;
    return {.model = solution.model,
            .clockSigmaS = std::hypot(std::sqrt(covariance(0, 0)) * secondsPerHour, clockFloorS),
            .eastVariance = covariance(SensorModel::east, SensorModel::east) + floorVariance,
            .northVariance = covariance(SensorModel::north, SensorModel::north) + floorVariance,
            .eastNorthCovariance = covariance(SensorModel::east, SensorModel::north),
            .logGainSigma = std::sqrt(covariance(SensorModel::logGain, SensorModel::logGain))};
}

} // namespace

double SensorFit::tiltSigmaRad(double azimuthRad) const noexcept
{
    const double e = std::sin(azimuthRad), n = std::cos(azimuthRad);
    return std::sqrt(e * e * eastVariance + n * n * northVariance + 2.0 * e * n * eastNorthCovariance) *
           std::pow(std::cos(model.tilt().slopeRad), 2);
}

double SensorFit::sigmasFrom(Tilt other) const noexcept
{
    const double e = model.terms[SensorModel::east] - std::tan(other.slopeRad) * std::sin(other.aspectRad);
    const double n = model.terms[SensorModel::north] - std::tan(other.slopeRad) * std::cos(other.aspectRad);
    return std::sqrt((e * e * northVariance + n * n * eastVariance - 2.0 * e * n * eastNorthCovariance) /
                     (eastVariance * northVariance - eastNorthCovariance * eastNorthCovariance));
}

SensorFit fitSensor(const Station& record, const SensorModel& start, std::vector<SunnyDay> days,
                    const std::optional<FirstLight>& pin)
{
    const Problem problem{record, pin};
    Solution solution{.model = start, .days = bestDays(std::move(days), record.stepSeconds < 1200.0 ? 40 : 100)};
    // The rows' weights are settled only once the model follows them: before that, a true tilt would pass for noise.
    const Residuals real = problem.converge(solution, Belief::AnyTilt);

    // Where a faultless instrument under the model's own sky explains the record down to white noise, that simpler
    // account gives the estimate.
    if (real.scatter < 0.01 && real.samples.size() >= 24 && solution.days.size() >= 3) {
        Solution ideal = solution;
        if (const Residuals white = problem.converge(ideal, Belief::Ideal);
            white.clumping < 2.0 && white.scatter < 1.15 * real.scatter) {
            solution = ideal;
            step(white.samples, 1.0 / std::max(white.clumping, 1.0), Priors(record, ideal.model, pin, Belief::AnyTilt),
                 solution);
            ideal.covariance = solution.covariance;
            return withMargins(ideal, pin.has_value());
        }
    }
    // The fit has absorbed most of the errors that last for hours, so what is left of them counts several times.
    const double trust = std::min(real.trust, 1.0 / (1.0 + 6.0 * std::max(real.clumping - 1.0, 0.0)));
    problem.refine(solution, real.samples, trust, Belief::AnyTilt);
    const TermMatrix covariance = solution.covariance;
    problem.refine(solution, real.samples, trust, Belief::Usual);
    solution.covariance = covariance;
    return withMargins(solution, pin.has_value());
}

} // namespace firnlight
