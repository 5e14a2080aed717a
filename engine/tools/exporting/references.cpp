#include "engine/core/text.h"
#include "engine/tools/exporting/report.h"

namespace firnlight {
namespace {

struct Entry {
    /// Any of these, separated by blanks: a tool's name, a parameter that is set, or PARAMETER=VALUE.
    std::string_view when;
    Reference reference;
};

constexpr Entry entries[] = {
    {"terrain reflection",
     {"Slope and aspect", "Horn (1981), Proceedings of the IEEE 69, 14–47", "10.1109/PROC.1981.11918"}},
    {"terrain inspect reflection",
     {"Horizons and sky view", "Dozier & Frew (1990), IEEE Transactions on Geoscience and Remote Sensing 28, 963–969",
      "10.1109/36.58986"}},
    {"inspect clear-sky=esra",
     {"ESRA clear sky", "Rigollier et al. (2000), Solar Energy 68, 33–48", "10.1016/S0038-092X(99)00055-9"}},
    {"inspect clear-sky=esra",
     {"Air mass", "Kasten & Young (1989), Applied Optics 28, 4735–4738", "10.1364/AO.28.004735"}},
    {"clear-sky=yang scene",
     {"Yang's clear sky",
      "Yang & Koike (2005), A general model to estimate hourly and daily solar radiation for hydrological studies, "
      "Water Resources Research 41(10)",
      ""}},
    {"clear-sky=yang scene sunshine",
     {"Yang's clear sky and sunshine model", "Yang et al. (2006), Agricultural and Forest Meteorology 137, 43–55",
      "10.1016/j.agrformet.2006.02.001"}},
    {"diffuse=hay-davies",
     {"Diffuse light on a slope",
      "Hay & Davies (1980), Proceedings of the First Canadian Solar Radiation Data Workshop", ""}},
    {"model=enhanced", {"Melt", "Pellicciotti et al. (2005), Journal of Glaciology 51, 573–587", ""}},
    {"model=hock", {"Melt", "Hock (1999), Journal of Glaciology 45, 101–111", ""}},
    {"diffuse=perez",
     {"Diffuse light on a slope", "Driesse, Jensen & Perez (2024), Solar Energy 267, 112093",
      "10.1016/j.solener.2023.112093"}},
    {"split=dirindex model=dirindex",
     {"Direct from global (DIRINDEX)", "Perez et al. (2002), Solar Energy 73, 307–317", ""}},
    {"radiation",
     {"Downscaling by a clear-sky index",
      "Wang, Yin, Zhao, Wen & Yu (2019), IEEE Transactions on Geoscience and Remote Sensing 58, 3264–3272", ""}},
    {"sunshine",
     {"Direct light from sunshine",
      "Tang et al. (2018), Journal of Geophysical Research: Atmospheres 123(3), 1724–1734", "10.1002/2017JD028005"}},
    {"split=anchored split=erbs model=anchored model=erbs model=feng-daily",
     {"Direct and diffuse from global", "Erbs et al. (1982), Solar Energy 28, 293–302",
      "10.1016/0038-092X(82)90302-4"}},
    {"radiation snapshot extrapolate",
     {"Downscaling and extrapolation", "Zhang & Chen (2022), Remote Sensing 14, 2710", "10.3390/rs14112710"}},
    {"method=paper",
     {"Sky view as a solid angle", "Zakšek et al. (2011), Remote Sensing 3, 398–415", "10.3390/rs3020398"}},
    {"scene", {"Sunlight from Sentinel-2", "Zhang et al. (2020), Remote Sensing 12, 927", "10.3390/rs12060927"}},
    {"scene",
     {"Broadband albedo", "Liang (2001), Remote Sensing of Environment 76, 213–238", "10.1016/S0034-4257(00)00205-4"}},
    {"method=sinusoid",
     {"Sinusoidal day", "Bisht et al. (2005), Remote Sensing of Environment 97, 52–67", "10.1016/j.rse.2005.03.014"}},
    {"method=fitted method=clouds method=linear",
     {"A day from several overpasses", "Zhou et al. (2018), Remote Sensing 10, 422", "10.3390/rs10030422"}},
    {"sunshine",
     {"Radiation from sunshine", "Tang et al. (2023), Earth System Science Data 15, 4537",
      "10.5194/essd-15-4537-2023"}},
    {"model=feng-daily model=feng-monthly model=feng-monthly-direct",
     {"Daily direct and diffuse",
      "Feng, Chen & Zhao (2019), Improved empirical models for estimating surface direct and diffuse solar radiation "
      "at monthly and daily level, Progress in Physical Geography",
      ""}},
    {"reflection=neighbours upscale site",
     {"Reflection, upscaling and siting", "Yan et al. (2020), IEEE Transactions on Geoscience and Remote Sensing",
      "10.1109/TGRS.2020.2994384"}},
    {"stations inspect",
     {"Quality control", "Long & Shi (2008), The Open Atmospheric Science Journal 2, 23–37",
      "10.2174/1874282300802010023"}},
};

/// The run's settings, with what it chose itself in place of what it was asked, and without those that had no effect.
Arguments asItRan(const RunRecord& run)
{
    Arguments used = run.arguments;
    const Json& report = run.report.contains("extrapolation") ? run.report["extrapolation"] : run.report;
    for (const char* name : {"method", "model"})
        if (report.contains(name) && report[name].is_string())
            for (const std::string_view choice : split(report[name].get_ref<const std::string&>(), ','))
                used[name].emplace_back(trimmed(choice));
    const bool isPaper = std::ranges::count(used["method"], "paper") > 0;
    const Json step = run.report.contains("product") ? run.report["product"].value("step_seconds", Json()) : Json();
    if (isPaper || !used.contains("radiation"))
        used.erase("split");
    else if (!used.contains("split") || (step.is_number() && step >= secondsPerDay))
        used["split"] = {"erbs"};
    if (isPaper || run.tool == "sunshine")
        used.erase("diffuse");
    return used;
}

bool applies(std::string_view condition, const RunRecord& run)
{
    const std::vector<std::string_view> parts = split(condition, '=');
    const std::vector<std::string> values = asItRan(run)[std::string(parts.front())];
    return parts.size() == 1 ? condition == run.tool || !values.empty() : std::ranges::count(values, parts.back()) > 0;
}

} // namespace

std::vector<Reference> referencesFor(const std::vector<RunRecord>& runs)
{
    std::vector<Reference> references;
    for (const Entry& entry : entries) {
        const auto holds = [&runs](std::string_view condition) {
            return std::ranges::any_of(runs, [condition](const RunRecord& run) { return applies(condition, run); });
        };
        if (std::ranges::any_of(split(entry.when, ' '), holds))
            references.push_back(entry.reference);
    }
    return references;
}

} // namespace firnlight
