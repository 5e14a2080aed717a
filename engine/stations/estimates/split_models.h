#pragma once

#include <limits>
#include <span>
#include <string_view>
#include <vector>

// The diffuse part of a day's or a month's global radiation. Feng, Chen & Zhao (2019), Progress in Physical Geography,
// with the models of Li et al. (2011, 2012), Renewable Energy, that they compare.
namespace firnlight {

/// A day, or a month's mean day. Radiation is horizontal, in MJ/m² a day; what is unknown is NaN.
struct SplitDay {
    static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

    double global = unknown; ///< R
    double top = unknown;    ///< R0
    double dayHours = unknown;
    double sunshineHours = unknown; ///< n
    double aod = unknown, temperatureC = unknown, humidityPercent = unknown;
    double diffuse = unknown; ///< as measured
    bool isMonthsMean = false;
};

enum class SplitStep { Day, Month };

/// One regression: (direct or diffuse) / divisor = coefficients · terms.
struct SplitEquation {
    std::vector<double> (*terms)(const SplitDay&); ///< some are not finite where it does not apply
    double SplitDay::*divisor = nullptr;
    bool givesDirect = false;
    std::vector<double> published; ///< NaN where the authors print none
    bool fitsOnAllDays = false;    ///< also on those that an earlier equation takes
};

struct SplitModel {
    std::string_view name;
    SplitStep step = SplitStep::Day;
    /// The first that applies to a day counts; with none, it is Erbs's curve for days or for months.
    std::vector<SplitEquation> equations;
    bool sunlessIsDiffuse = false;
    std::vector<double SplitDay::*> needs; ///< without which it is not this model at all

    /// All equations' coefficients in a row.
    [[nodiscard]] std::vector<double> published() const;
    [[nodiscard]] bool needsCalibration() const;
    /// Whether one of the model's own equations gives this day, rather than Erbs or the rule for sunless days.
    [[nodiscard]] bool usesEquation(const SplitDay& day, std::span<const double> coefficients) const;
    /// From 0 to the day's global.
    [[nodiscard]] double diffuse(const SplitDay& day, std::span<const double> coefficients) const;
    /// Ordinary least squares for each equation over its own days; one with too few keeps its published coefficients.
    [[nodiscard]] std::vector<double> fit(std::span<const SplitDay> days, std::size_t leastDaysPerTerm = 3) const;
};

[[nodiscard]] const std::vector<SplitModel>& splitModels();
/// Null if there is none of that name.
[[nodiscard]] const SplitModel* findSplitModel(std::string_view name);

} // namespace firnlight
