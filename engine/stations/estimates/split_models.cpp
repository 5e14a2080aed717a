#include "engine/stations/estimates/split_models.h"

#include "engine/atmosphere/diffuse_fraction.h"
#include "engine/core/angles.h"
#include "engine/stats/regression.h"

#include <algorithm>
#include <numeric>

namespace firnlight {
namespace {

using Terms = std::vector<double>;

double aodOf(const SplitDay& day)
{
    return std::clamp(day.aod, 0.05, 3.0); // the parabola of the direct share turns at 3.2
}

double shareOf(const SplitDay& day)
{
    return std::min(day.sunshineHours / day.dayHours, 1.0);
}

double clearnessOf(const SplitDay& day)
{
    return std::min(day.global / day.top, 1.0);
}

/// A month mixes clear and overcast days, so it has its own curves. Erbs et al. (1982), fitted from 0.3 to 0.8.
double erbsFraction(const SplitDay& day)
{
    const double sunsetRad = day.dayHours * pi / 24.0;
    if (!day.isMonthsMean)
        return diffuseFractionErbsDaily(clearnessOf(day), sunsetRad);
    const double k = std::min(clearnessOf(day), 0.8);
    return sunsetRad < 1.4208 ? 1.391 + k * (-3.560 + k * (4.189 - 2.137 * k))
                              : 1.311 + k * (-3.022 + k * (3.427 - 1.821 * k));
}

Terms unpublished(std::size_t count)
{
    return Terms(count, SplitDay::unknown);
}

bool allFinite(std::span<const double> values)
{
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

double divisorOf(const SplitEquation& equation, const SplitDay& day)
{
    return equation.divisor ? day.*equation.divisor : 1.0;
}

/// By the first equation that applies and has coefficients; NaN if none does.
double diffuseByEquation(const SplitModel& model, const SplitDay& day, std::span<const double> coefficients)
{
    for (const SplitEquation& equation : model.equations) {
        const Terms terms = equation.terms(day);
        const double part =
            std::inner_product(terms.begin(), terms.end(), coefficients.begin(), 0.0) * divisorOf(equation, day);
        if (std::isfinite(part))
            return equation.givesDirect ? day.global - part : part;
        coefficients = coefficients.subspan(terms.size());
    }
    return SplitDay::unknown;
}

std::vector<SplitModel> makeModels()
{
    constexpr auto global = &SplitDay::global, sunshine = &SplitDay::sunshineHours;
    // The daily coefficients are the means of the paper's four years.
    const SplitEquation dailyDiffuse{[](const SplitDay& d) {
                                         return Terms{d.sunshineHours, std::log(aodOf(d)), 1.0};
                                     },
                                     global,
                                     false,
                                     {-0.035, 0.163, 0.856}};
    const SplitEquation dailyDirect{[](const SplitDay& d) {
                                        return Terms{aodOf(d) * aodOf(d), aodOf(d), 1.0};
                                    },
                                    global,
                                    true,
                                    {0.074, -0.475, 0.818}};
    const SplitEquation dailyDirectNoAod{[](const SplitDay& d) {
                                             return Terms{d.sunshineHours * d.sunshineHours, d.sunshineHours, 1.0};
                                         },
                                         nullptr,
                                         true,
                                         {0.112, -0.094, 0.214}};
    const SplitEquation monthlyDiffuse{[](const SplitDay& d) {
                                           return Terms{d.sunshineHours, aodOf(d), 1.0};
                                       },
                                       global,
                                       false,
                                       {-0.0387, 0.1778, 0.6362}};
    const SplitEquation monthlyDirect{[](const SplitDay& d) {
                                          return Terms{d.sunshineHours * d.global, 1.0};
                                      },
                                      nullptr,
                                      true,
                                      {0.0516, 1.6999}};
    const auto cubic = [](const SplitDay& d) {
        const double s = shareOf(d);
        return Terms{1.0, s, s * s, s * s * s};
    };
    const auto weather = [](const SplitDay& d) {
        return Terms{1.0, shareOf(d), std::log(shareOf(d)), d.temperatureC, d.humidityPercent};
    };
    const auto clearnessAndSunshine = [](const SplitDay& d) {
        const double k = clearnessOf(d), s = shareOf(d);
        return Terms{1.0, k, k * k, k * k * k, s, s * s, k * s};
    };
    const auto clearnessAlone = [](const SplitDay& d) {
        const double k = clearnessOf(d);
        return Terms{1.0, k, k * k, k * k * k};
    };
    return {
        {"erbs", SplitStep::Day},
        {"feng-daily", SplitStep::Day, {dailyDiffuse}, true, {sunshine}},
        {"feng-daily-direct", SplitStep::Day, {dailyDirect, dailyDirectNoAod}, true, {sunshine}},
        {"clearness-sunshine",
         SplitStep::Day,
         {{clearnessAndSunshine, global, false, unpublished(7)},
          {clearnessAlone, global, false, unpublished(4), true}}},
        {"feng-monthly", SplitStep::Month, {monthlyDiffuse}, false, {sunshine, &SplitDay::aod}},
        {"feng-monthly-direct", SplitStep::Month, {monthlyDirect}, false, {sunshine}},
        {"li-cubic", SplitStep::Month, {{cubic, global, false, unpublished(4)}}, false, {sunshine}},
        {"li-weather",
         SplitStep::Month,
         {{weather, &SplitDay::top, false, unpublished(5)}},
         false,
         {sunshine, &SplitDay::temperatureC, &SplitDay::humidityPercent}},
    };
}

} // namespace

std::vector<double> SplitModel::published() const
{
    std::vector<double> all;
    for (const SplitEquation& equation : equations)
        all.insert(all.end(), equation.published.begin(), equation.published.end());
    return all;
}

bool SplitModel::needsCalibration() const
{
    return !allFinite(published());
}

bool SplitModel::usesEquation(const SplitDay& day, std::span<const double> coefficients) const
{
    return !(sunlessIsDiffuse && day.sunshineHours == 0.0) && !std::isnan(diffuseByEquation(*this, day, coefficients));
}

double SplitModel::diffuse(const SplitDay& day, std::span<const double> coefficients) const
{
    if ((sunlessIsDiffuse && day.sunshineHours == 0.0) || !(day.top > 0.0) || !(day.global > 0.0))
        return day.global;
    const double part = diffuseByEquation(*this, day, coefficients);
    return std::clamp(std::isnan(part) ? day.global * erbsFraction(day) : part, 0.0, day.global);
}

std::vector<double> SplitModel::fit(std::span<const SplitDay> days, std::size_t leastDaysPerTerm) const
{
    std::vector<Regression> regressions;
    for (const SplitEquation& equation : equations)
        regressions.emplace_back(equation.published.size());
    for (const SplitDay& day : days) {
        if ((sunlessIsDiffuse && day.sunshineHours == 0.0) || !(day.global > 0.0) || !(day.top > 0.0))
            continue;
        bool taken = false;
        for (std::size_t i = 0; i < equations.size(); ++i) {
            const SplitEquation& equation = equations[i];
            const Terms terms = equation.terms(day);
            if (!allFinite(terms) || (taken && !equation.fitsOnAllDays))
                continue;
            regressions[i].add(terms, (equation.givesDirect ? day.global - day.diffuse : day.diffuse) /
                                          divisorOf(equation, day));
            taken = true;
        }
    }
    std::vector<double> all;
    for (std::size_t i = 0; i < equations.size(); ++i) {
        const bool enough = regressions[i].rows() >= leastDaysPerTerm * equations[i].published.size();
        const std::vector<double> fitted = enough ? regressions[i].leastSquares().coefficients : equations[i].published;
        all.insert(all.end(), fitted.begin(), fitted.end());
    }
    return all;
}

const std::vector<SplitModel>& splitModels()
{
    static const std::vector<SplitModel> models = makeModels();
    return models;
}

const SplitModel* findSplitModel(std::string_view name)
{
    const auto found = std::ranges::find(splitModels(), name, &SplitModel::name);
    return found == splitModels().end() ? nullptr : &*found;
}

} // namespace firnlight
