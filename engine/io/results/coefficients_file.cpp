#include "engine/io/results/coefficients_file.h"

#include "engine/io/system/files.h"
#include "engine/stations/estimates/record_estimates.h"
#include "engine/stations/estimates/split_models.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace firnlight {
namespace {

constexpr const char* formatName = "firnlight-coefficients";

Calibration calibrationFrom(const Json& entry, const Path& path)
{
    Calibration calibration{.model = entry.at("model"),
                            .station = entry.at("station"),
                            .place = {entry.at("lat"), entry.at("lon")},
                            .firstYear = entry.at("first_year"),
                            .lastYear = entry.at("last_year")};
    const SplitModel* model = findSplitModel(calibration.model);
    if (!model && calibration.model != sunshineModelName)
        throw BadInput("damaged-file",
                       fmt::format("{} names the unknown model \"{}\".", path.string(), calibration.model),
                       "coefficients")
            .in(path);
    for (const Json& value : entry.at("coefficients"))
        calibration.coefficients.push_back(value.is_null() && model ? NAN : value.get<double>());
    const std::size_t count = model ? model->published().size() : publishedSunshineCoefficients().size();
    if (calibration.coefficients.size() != count)
        throw BadInput("damaged-file",
                       fmt::format("{} has {} coefficients for {}, which takes {}.", path.string(),
                                   calibration.coefficients.size(), calibration.model, count),
                       "coefficients")
            .in(path);
    return calibration;
}

} // namespace

void writeCoefficients(const Path& path, const std::vector<Calibration>& calibrations)
{
    Json entries = Json::array();
    for (const Calibration& fit : calibrations)
        entries.push_back({{"station", fit.station},
                           {"lat", fit.place.latDeg},
                           {"lon", fit.place.lonDeg},
                           {"model", fit.model},
                           {"first_year", fit.firstYear},
                           {"last_year", fit.lastYear},
                           {"coefficients", fit.coefficients}});
    OutputFile file(path);
    file.write(formatJson({{"format", formatName}, {"version", coefficientsFormatVersion}, {"stations", entries}}));
    file.close();
}

std::vector<Calibration> readCoefficients(const Path& fileOrFolder)
{
    const Path path = std::filesystem::is_directory(fileOrFolder) ? fileOrFolder / coefficientsFileName : fileOrFolder;
    const Json json = readJson(path);
    std::vector<Calibration> calibrations;
    try {
        if (json.at("format") == formatName && json.at("version").get<int>() > coefficientsFormatVersion)
            throw BadInput("newer-format",
                           path.string() + " was written by a newer Firnlight. Update the program to read it.",
                           "coefficients")
                .in(path);
        for (const Json& entry : json.at("stations"))
            calibrations.push_back(calibrationFrom(entry, path));
    } catch (const Json::exception&) {
        calibrations.clear();
    }
    if (calibrations.empty())
        throw BadInput("damaged-file",
                       fmt::format("{} holds no coefficients that can be read. Give the {} that ‹calibrate› writes.",
                                   path.string(), coefficientsFileName),
                       "coefficients")
            .in(path);
    return calibrations;
}

} // namespace firnlight
