#include "engine/stations/inspection/sensor_fit.h"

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

/// What a fit takes for granted.
struct Belief {
    enum class Lean {
        Any,       ///< for the first steps, and for margins that owe nothing to what is usual
        Usual,     ///< most sensors stand within a few degrees of what is stated
        WrongScale ///< no tilt to the north or south, but any calibration
    };
    Lean lean = Lean::Any;
    double discrepancy = 1.0; ///< how far the sky and the sensor may depart from the model: 1 as real ones do
    double logGain = 0.0;
};

constexpr double idealDiscrepancy = 0.02;

/// What is known of each term before the record is seen.
struct Priors {
    Terms means, sigmas;

    Priors(const Station& record, const SensorModel& now, const std::optional<FirstLight>& pin, Belief belief)
        : means(SensorModel(record).terms.data())
    {
        using enum SensorModel::Term;
        means[clockErrorH] = (pin ? pin->clockErrorS : now.clockErrorS()) / secondsPerHour;
        means[logGain] = belief.logGain;
        // The priors of the tilt and the gain widen with the estimate, which gives them long tails.
        const bool ideal = belief.discrepancy <= idealDiscrepancy;
        const double tilted = std::hypot(now.terms[east] - means[east], now.terms[north] - means[north]);
        const double tilt = belief.lean == Belief::Lean::Any ? 0.3 : std::hypot(ideal ? 0.01 : 0.03, 0.8 * tilted);
        const double gain = ideal ? 0.001 : std::hypot(0.035, 0.5 * (now.terms[logGain] - belief.logGain));
        sigmas << (pin ? pin->sigmaS / secondsPerHour : 3.0), tilt, tilt, gain, 0.3, 0.5, 0.06, 0.15, 0.015, 0.01, 0.06,
            0.015;
        sigmas.tail<SensorModel::termCount - cosineError>() *= belief.discrepancy;
        // With nothing to pin it, a clock that the curve does not clearly fault is more likely right than offset by a
        // tilt.
        if (!pin && !ideal && belief.lean != Belief::Lean::Any) {
            means[clockErrorH] = 0.0;
            sigmas[clockErrorH] = std::hypot(0.2, 0.5 * now.terms[clockErrorH]);
        }
        if (belief.lean == Belief::Lean::WrongScale) {
            sigmas[north] = 0.002;
            sigmas[logGain] = 1.0;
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

/// A solution, with what it rests on.
struct Account {
    Solution solution;
    Belief belief;
    std::vector<Sample> weighed;
    double trust = 1.0;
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
            step(now.samples, belief.discrepancy <= idealDiscrepancy ? 1.0 : now.trust,
                 Priors(record, solution.model, pin, belief), solution);
            now = residuals(solution);
        }
        return now;
    }

    /// Iterates with the account's weights.
    void refine(Account& account) const
    {
        Solution& solution = account.solution;
        for (int round = 0; round < 15 && (round < 2 || solution.moved > 0.05); ++round)
            step(samplesOf(account), account.trust, Priors(record, solution.model, pin, account.belief), solution);
    }

    [[nodiscard]] std::vector<Sample> samplesOf(const Account& account) const
    {
        std::vector<Sample> samples = linearise(record, account.solution.model, account.solution.days);
        for (std::size_t i = 0; i < samples.size(); ++i)
            samples[i].weight = account.weighed[i].weight;
        return samples;
    }

    /// Chi-square of the rows and the priors, apart from those of the tilt and the gain.
    [[nodiscard]] double cost(const Account& account) const
    {
        const auto& [model, days, covariance, moved] = account.solution;
        const Priors priors(record, model, pin, account.belief);
        Terms away = (Terms(model.terms.data()) - priors.means).cwiseQuotient(priors.sigmas);
        away[SensorModel::east] = away[SensorModel::north] = away[SensorModel::logGain] = 0.0;
        double sum = away.squaredNorm();
        for (const SunnyDay& day : days)
            sum +=
                std::pow(std::log(day.linke / defaultLinke(model.elevationM)) / logLinkeSigma, 2) / double(days.size());
        for (const Sample& sample : samplesOf(account))
            sum += account.trust * sample.weight * sample.misfit * sample.misfit;
        return sum;
    }

    [[nodiscard]] Account explain(Solution solution, double logGain) const
    {
        // The rows' weights are settled only once the model follows them: before that, a tilt would pass for noise.
        const Residuals real = converge(solution, {.logGain = logGain});

        // Where a faultless instrument under the model's own sky explains the record down to white noise, that
        // simpler account gives the estimate.
        // Long rows hide whether errors are white, so they must be small as well.
        if (real.scatter < (record.stepSeconds < 1200.0 ? 0.03 : 0.007) && real.samples.size() >= 24 &&
            solution.days.size() >= 3) {
            Account ideal{.solution = solution, .belief = {Belief::Lean::Usual, idealDiscrepancy, logGain}};
            const Residuals white = converge(ideal.solution, ideal.belief);
            const double spells =
                clumping(white.samples, [](const Sample& s) { return long(s.day) * 100 + s.hour / 3; });
            if (white.clumping < 2.0 && spells < 1.6 && white.scatter < 1.15 * real.scatter) {
                ideal.weighed = white.samples;
                ideal.trust = 1.0 / std::max(white.clumping, 1.0);
                // A sky this true to the model wherever that shows is unlikely to be far off where it does not.
                solution = ideal.solution;
                step(ideal.weighed, ideal.trust,
                     Priors(record, solution.model, pin, {Belief::Lean::Any, 0.25, logGain}), solution);
                ideal.solution.covariance = solution.covariance;
                return ideal;
            }
        }
        // The fit has absorbed most of the errors that last for hours, so what is left of them counts several times.
        const double trust = std::min(real.trust, 1.0 / (1.0 + 6.0 * std::max(real.clumping - 1.0, 0.0)));
        Account account{std::move(solution), {.logGain = logGain}, real.samples, trust};
        refine(account);
        const TermMatrix covariance = account.solution.covariance;
        account.belief.lean = Belief::Lean::Usual;
        refine(account);
        account.solution.covariance = covariance;
        return account;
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
    Account account = problem.explain(
        {.model = start, .days = bestDays(std::move(days), record.stepSeconds < 1200.0 ? 40 : 100)}, 0.0);
    const double statedNorth = SensorModel(record).terms[SensorModel::north];
    if (std::abs(account.solution.model.terms[SensorModel::north] - statedNorth) < radians(2.0))
        return withMargins(account.solution, pin.has_value());

    // Within one season, leaning towards the noon sun looks much like reading too high. Let the two accounts compete.
    Account rival = account;
    rival.belief.lean = Belief::Lean::WrongScale;
    rival.solution.model.terms[SensorModel::north] = statedNorth;
    problem.refine(rival);
    const double lead = problem.cost(account) - problem.cost(rival),
                 logGain = rival.solution.model.terms[SensorModel::logGain];
    if (lead > 3.0)
        return withMargins(problem.explain(rival.solution, logGain).solution, pin.has_value());
    SensorFit fit = withMargins(account.solution, pin.has_value());
    if (lead > -6.0)
        fit.lookalikeGain = std::exp(logGain);
    return fit;
}

} // namespace firnlight
