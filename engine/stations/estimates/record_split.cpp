#include "engine/atmosphere/beam_split.h"
#include "engine/atmosphere/diffuse_fraction.h"
#include "engine/core/text.h"
#include "engine/stations/estimates/record_estimates.h"
#include "engine/stations/estimates/split_models.h"
#include "engine/stations/records/period_means.h"
#include "engine/stations/records/quality_control.h"
#include "engine/sun/position.h"

#include <fmt/format.h>

#include <algorithm>

namespace firnlight {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();
constexpr double mjPerWm2 = 0.0864; ///< a day's sum for a mean of 1 W/m²

float at(const std::vector<float>& column, std::size_t row)
{
    return column.empty() ? missing : column[row];
}

/// The trusted direct and diffuse values; either follows from the other.
Station measuredParts(const Station& clean)
{
    Station parts = withoutRows(clean);
    parts.stepSeconds = clean.stepSeconds;
    parts.times = clean.times;
    for (std::size_t row = 0; row < clean.times.size() && !(clean.diffuseWm2.empty() && clean.directWm2.empty());
         ++row) {
        const float global = clean.globalWm2[row];
        const float diffuse = std::isnan(global)         ? missing
                              : clean.diffuseWm2.empty() ? global - clean.directWm2[row]
                                                         : clean.diffuseWm2[row];
        parts.diffuseWm2.push_back(diffuse);
        parts.directWm2.push_back(std::max(global - diffuse, 0.0F));
    }
    return parts;
}

Station withParts(const Station& record, const std::vector<float>& diffuseWm2)
{
    Station parts = withoutRows(record);
    parts.stepSeconds = record.stepSeconds;
    parts.times = record.times;
    for (std::size_t row = 0; row < diffuseWm2.size(); ++row) {
        const float global = std::max(record.globalWm2[row], 0.0F), diffuse = std::min(diffuseWm2[row], global);
        parts.globalWm2.push_back(global);
        parts.diffuseWm2.push_back(std::isnan(global) ? missing : diffuse);
        parts.directWm2.push_back(global - diffuse);
    }
    return parts;
}

struct ShortSplit {
    double anchoredWm2 = 0.0, erbsWm2 = 0.0; ///< diffuse
    bool isDaylight = false;
    LevelLight level;
    double clearDirectWm2 = 0.0;
};

ShortSplit splitInterval(Interval interval, double globalWm2, const Station& station, const ClearSky& sky)
{
    struct Moment {
        double mu, topWm2;
        SkyLight clear;
    };
    const int count = static_cast<int>(std::ceil(interval.seconds() / 600.0));
    const Vec3 up = LocalAxes(*station.place).up;
    std::vector<Moment> moments;
    double clearWm2 = 0.0, topWm2 = 0.0, directWm2 = 0.0, clearDirectWm2 = 0.0;
    for (int i = 0; i < count; ++i) {
        const Sun sun = sunAt(interval.start + (i + 0.5) * interval.seconds() / count);
        if (const double mu = sun.direction.dot(up); mu > 0.0) {
            moments.push_back(
                {mu, sun.topWm2, sky.light(mu, sun.topWm2, station.elevationM.value_or(0.0), station.place->latDeg)});
            clearWm2 += moments.back().clear.globalWm2(mu) / count;
            topWm2 += sun.topWm2 * mu / count;
            clearDirectWm2 += moments.back().clear.beamNormalWm2 * mu / count;
        }
    }
    if (!(clearWm2 > 0.0))
        return {globalWm2, globalWm2};
    const SkyState level{.index = globalWm2 / clearWm2,
                         .scalesSlopeLight = true}; // level ground needs no cap on the beam
    for (const Moment& moment : moments)
        directWm2 += underSky(moment.clear, level, moment.mu, moment.topWm2).beamNormalWm2 * moment.mu / count;
    const double lit = double(moments.size()) / count, normalWm2 = moments.front().topWm2;
    return {std::max(globalWm2 - directWm2, 0.0),
            std::max(globalWm2 * diffuseFractionErbsHourly(globalWm2 / topWm2), globalWm2 - topWm2),
            true,
            {globalWm2 / lit, clearWm2 / lit, clearDirectWm2 / lit, topWm2 / lit / normalWm2, normalWm2,
             pressureRatio(station.elevationM.value_or(0.0))},
            clearDirectWm2};
}

std::vector<float> diffuseByDirindex(const Station& station, const std::vector<ShortSplit>& rows)
{
    std::vector<float> diffuseWm2;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        std::vector<LevelLight> neighbours;
        for (const std::size_t other : {row - 1, row + 1}) // below 0 it wraps
            if (other < rows.size() && rows[other].isDaylight && !std::isnan(station.globalWm2[other]) &&
                std::abs(station.times[other] - station.times[row]) < 1.5 * station.stepSeconds)
                neighbours.push_back(rows[other].level);
        const double beamIndex =
            std::min(beamIndexOf(Split::Dirindex, rows[row].level, neighbours), mostDirectedIndex(rows[row].level.mu));
        diffuseWm2.push_back(float(std::max(station.globalWm2[row] - beamIndex * rows[row].clearDirectWm2, 0.0)));
    }
    return diffuseWm2;
}

RecordEstimate splitShortRows(const Station& station, const SplitChoice& choice, const Progress& progress)
{
    if (choice.coefficients.calibrate)
        progress.doubt(
            "no-effect",
            "‹calibrate› has no effect on rows shorter than a day, whose models have no coefficients. Name a "
            "daily model with ‹model› to calibrate their daily means.");
    const std::string model = choice.model.value_or(choice.shortModel);
    const bool useErbs = model == "erbs";
    if (!station.elevationM && !useErbs)
        progress.doubt("no-elevation",
                       station.name +
                           " has no elevation, so sea level was assumed. Give it as the third number of its position.");
    const ClearSky sky{.model = choice.aod550 ? ClearSkyModel::Yang : ClearSkyModel::Esra, .aod550 = choice.aod550};
    RecordEstimate result{.model = model, .measured = measuredParts(withoutFlagged(station))};
    result.reason = choice.model ? "As asked." : "The rows are shorter than a day.";
    std::vector<float> anchored, erbs;
    std::vector<ShortSplit> rows;
    for (std::size_t row = 0; row < station.times.size(); ++row) {
        const ShortSplit& parts = rows.emplace_back(
            splitInterval(station.interval(row), std::max(station.globalWm2[row], 0.0F), station, sky));
        anchored.push_back(static_cast<float>(parts.anchoredWm2));
        erbs.push_back(static_cast<float>(parts.erbsWm2));
        if (!parts.isDaylight && !result.measured.diffuseWm2.empty()) // nights would flatter the scores
            result.measured.diffuseWm2[row] = result.measured.directWm2[row] = missing;
        if (constexpr std::size_t stretch = 16384; (row + 1) % stretch == 0)
            progress.advance(static_cast<double>(stretch) / static_cast<double>(station.times.size()));
    }
    const std::vector<float> dirindex = diffuseByDirindex(station, rows);
    result.heldOut = result.estimate = withParts(station, useErbs                      ? erbs
                                                          : model == anchoredModelName ? anchored
                                                                                       : dirindex);
    result.ranking = {{std::string(anchoredModelName), false, scoreColumns(anchored, result.measured.diffuseWm2)},
                      {"erbs", false, scoreColumns(erbs, result.measured.diffuseWm2)}};
    // A run that asks for the earlier default keeps its table of scores.
    if (choice.shortModel == dirindexModelName || model == dirindexModelName)
        result.ranking.push_back(
            {std::string(dirindexModelName), false, scoreColumns(dirindex, result.measured.diffuseWm2)});
    rank(result.ranking);
    return result;
}

/// A record of days or months, and the models of that step.
class LongSplit {
public:
    LongSplit(const Station& station, SplitStep step, const SplitChoice& choice, const Progress& progress)
        : m_step(step), m_choice(choice), m_progress(progress)
    {
        const Station clean =
            step == SplitStep::Month ? monthlyMeans(withoutFlagged(station)) : dailyMeans(withoutFlagged(station));
        m_measured = measuredParts(clean);
        m_record = clean;
        if (clean.stepSeconds == station.stepSeconds)
            m_record.globalWm2 = station.globalWm2; // a doubtful value is split too, but neither fitted nor scored
        else
            progress.note("averaged-rows",
                          fmt::format("The model works on {0}s, so the rows of {1} were averaged by {0}.",
                                      step == SplitStep::Day ? "day" : "month", station.name));
        for (std::size_t row = 0; row < clean.times.size(); ++row) {
            const RowDays days = daysOfRow(clean, row);
            const MeanSun sun = meanSun(days, *clean.place);
            m_days.push_back({std::max(m_record.globalWm2[row], 0.0F) * mjPerWm2, sun.topWm2 * mjPerWm2, sun.dayHours,
                              at(clean.sunshineHours, row) / static_cast<double>(days.count),
                              choice.aod550.value_or(at(clean.aod550, row)), at(clean.temperatureC, row),
                              at(clean.humidityPercent, row), at(m_measured.diffuseWm2, row) * mjPerWm2,
                              step == SplitStep::Month});
        }
    }

    RecordEstimate run(const SplitModel* named)
    {
        const CoefficientChoice& source = m_choice.coefficients;
        if (named)
            requireInputs(*named);
        const bool calibrate = source.calibrate || (named && named->name == "clearness-sunshine" && !source.borrowed);
        if (named && named->needsCalibration() && !calibrate && !source.borrowed)
            throw BadInput("missing-setting",
                           fmt::format("The model {} has no published coefficients. Add ‹calibrate›, or give a "
                                       "neighbour's with ‹coefficients›.",
                                       named->name),
                           "model");
        findFolds(calibrate);
        RecordEstimate result{.measured = m_measured, .ranking = ranking()};
        const SplitModel& model = named ? *named : best(calibrate, result.ranking, result.reason);
        result.model = model.name;
        if (named)
            result.reason = "As asked.";

        std::vector<double> coefficients = source.borrowed ? source.borrowed->coefficients : model.published();
        if (calibrate && isFittable(model)) {
            result.fitted = m_folds->describe(result.model, coefficients = model.fit(m_days));
            result.calibrated = true;
        } else if (calibrate) {
            m_progress.doubt("weak-method",
                             fmt::format("Nothing was fitted for {}: with its columns, {} has no coefficients.",
                                         m_record.name, model.name));
        }
        result.estimate = withParts(m_record, diffuseWm2(model, coefficients));
        result.heldOut = result.fitted ? withParts(m_record, heldOutWm2(model)) : result.estimate;
        if (source.borrowed)
            adopt(*source.borrowed, result);
        warnOfLimits(model, coefficients, result);
        return result;
    }

private:
    [[nodiscard]] bool has(double SplitDay::*input) const
    {
        return std::ranges::any_of(m_days, [&](const SplitDay& day) { return !std::isnan(day.*input + day.global); });
    }
    [[nodiscard]] bool allows(const SplitModel& model) const
    {
        return (model.step == m_step || model.equations.empty()) &&
               std::ranges::all_of(model.needs, [&](auto input) { return has(input); });
    }
    [[nodiscard]] bool isFittable(const SplitModel& model) const
    {
        const std::vector<double> any(model.published().size(), 1.0);
        return std::ranges::any_of(
            m_days, [&](const SplitDay& day) { return !std::isnan(day.diffuse) && model.usesEquation(day, any); });
    }

    void requireInputs(const SplitModel& model) const
    {
        for (const auto input : model.needs)
            if (!has(input))
                throw BadInput("missing-setting",
                               fmt::format("The model {} needs {}, which {} lacks. {}", model.name,
                                           input == &SplitDay::aod             ? "the aerosol optical depth"
                                           : input == &SplitDay::sunshineHours ? "sunshine duration"
                                                                               : "temperature and humidity",
                                           m_record.name,
                                           input == &SplitDay::aod
                                               ? "Give it with ‹aod›."
                                               : "Leave out ‹model› to get the best one that its columns allow."),
                               "model");
    }

    void findFolds(bool required)
    {
        try {
            m_folds.emplace(
                m_record, [&](std::size_t row) { return !std::isnan(m_days[row].diffuse); },
                "measured global and diffuse radiation");
        } catch (const TooShort&) {
            if (required)
                throw;
        }
    }

    [[nodiscard]] std::vector<float> diffuseWm2(const SplitModel& model, const std::vector<double>& coefficients) const
    {
        std::vector<float> values;
        for (const SplitDay& day : m_days)
            values.push_back(static_cast<float>(model.diffuse(day, coefficients) / mjPerWm2));
        return values;
    }

    [[nodiscard]] std::vector<float> heldOutWm2(const SplitModel& model) const
    {
        std::vector<float> values(m_days.size(), missing);
        m_folds->forEach([&](const YearFolds::Rows& fitted, const YearFolds::Rows& leftOut) {
            std::vector<SplitDay> days;
            for (std::size_t row = 0; row < m_days.size(); ++row)
                if (fitted(row))
                    days.push_back(m_days[row]);
            const std::vector<double> coefficients = model.fit(days);
            for (std::size_t row = 0; row < m_days.size(); ++row)
                if (leftOut(row))
                    values[row] = static_cast<float>(model.diffuse(m_days[row], coefficients) / mjPerWm2);
        });
        return values;
    }

    [[nodiscard]] std::vector<RankedModel> ranking() const
    {
        std::vector<RankedModel> models;
        for (const SplitModel& model : splitModels()) {
            if (!allows(model) || !has(&SplitDay::diffuse))
                continue;
            if (!model.needsCalibration())
                models.push_back({std::string(model.name), false,
                                  scoreColumns(diffuseWm2(model, model.published()), m_measured.diffuseWm2)});
            if (m_folds && isFittable(model))
                models.push_back(
                    {std::string(model.name), true, scoreColumns(heldOutWm2(model), m_measured.diffuseWm2)});
            m_progress.throwIfCancelled();
        }
        rank(models);
        return models;
    }

    [[nodiscard]] const SplitModel& best(bool calibrate, const std::vector<RankedModel>& ranked,
                                         std::string& reason) const
    {
        if (const auto first = std::ranges::find(ranked, true, &RankedModel::calibrated);
            calibrate && first != ranked.end()) {
            reason = "Of the calibrated models, it has the lowest RMSE on years left out of the fit.";
            return *findSplitModel(first->model);
        }
        const bool hasSunshine = has(&SplitDay::sunshineHours), hasAod = has(&SplitDay::aod),
                   daily = m_step == SplitStep::Day;
        const bool useFeng = hasSunshine && (daily || hasAod);
        reason = fmt::format("The record has {} global radiation{}.", daily ? "daily" : "monthly",
                             !hasSunshine ? " and no sunshine"
                             : hasAod     ? ", sunshine and aerosol"
                                          : " and sunshine, but no aerosol");
        if (useFeng && !hasAod)
            reason += " So sunless days are all diffuse, and the others follow Erbs.";
        return *findSplitModel(!useFeng ? "erbs" : daily ? "feng-daily" : "feng-monthly");
    }

    void warnOfLimits(const SplitModel& model, const std::vector<double>& coefficients,
                      const RecordEstimate& result) const
    {
        std::size_t own = 0, others = 0;
        for (const SplitDay& day : m_days)
            if (day.global > 0.0 && day.top > 0.0 && !(model.sunlessIsDiffuse && day.sunshineHours == 0.0))
                ++(model.usesEquation(day, coefficients) ? own : others);
        if (own > 0 && !result.calibrated)
            m_progress.doubt("weak-method",
                             fmt::format("The coefficients of {} are for Beijing and Zhengzhou, with heavy, fine "
                                         "aerosol. Clean or dusty air needs ‹calibrate› or ‹coefficients›.",
                                         model.name));
        if (others > 0 && (own > 0 || result.calibrated))
            m_progress.doubt("bridged-gap",
                             fmt::format("In {} of {}, an input of {} is missing; Erbs's curve stands in.",
                                         counted(others, "row"), m_record.name, model.name));
    }

    SplitStep m_step;
    const SplitChoice& m_choice;
    const Progress& m_progress;
    Station m_record, m_measured;
    std::vector<SplitDay> m_days;
    std::optional<YearFolds> m_folds;
};

} // namespace

RecordEstimate splitGlobal(const Station& station, const SplitChoice& choice, const Progress& progress)
{
    if (station.sensor.slopeRad != 0.0)
        throw BadInput("clashing-settings", "The sensor of " + station.name +
                                                " is tilted, and the models split only the radiation on a level one.");
    const auto name = choice.coefficients.borrowed ? choice.coefficients.borrowed->model : choice.model;
    const bool isShort = station.stepSeconds < secondsPerDay, isMonthly = station.stepSeconds == secondsPerMonth;
    if (const auto doubtful = std::ranges::count_if(station.flags, [](unsigned flags) {
            return (flags & quality::impossible) && !(flags & quality::nightOffset);
        }))
        progress.doubt(
            "impossible-values",
            fmt::format("{} has a physically impossible global value in {}; the tool ‹tool=stations› flags them.",
                        station.name, counted(static_cast<std::size_t>(doubtful), "row")));
    if (isShort && (!name || name == "erbs" || name == anchoredModelName || name == dirindexModelName))
        return splitShortRows(station, choice, progress);
    const SplitModel* model = name ? findSplitModel(*name) : nullptr;
    if ((name && !model) || (model && model->step == SplitStep::Day && !model->equations.empty() && isMonthly))
        throw BadInput(
            "clashing-settings",
            fmt::format(
                "The model {} is for shorter rows than the {} of {}. Leave out ‹model› to get the best one for them.",
                *name, isMonthly ? "months" : "days", station.name),
            "model");
    return LongSplit(station,
                     isMonthly ? SplitStep::Month
                     : model   ? model->step
                               : SplitStep::Day,
                     choice, progress)
        .run(model);
}

} // namespace firnlight
