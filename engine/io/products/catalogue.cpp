#include "engine/io/products/catalogue.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/name_time.h"
#include "engine/io/products/variables.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

bool contains(std::string_view text, std::string_view part)
{
    return text.find(part) != std::string_view::npos;
}

Cadence cadenceByMark(const std::string& name, std::initializer_list<std::pair<std::string, Cadence>> marks,
                      Cadence otherwise)
{
    for (const auto& [mark, cadence] : marks)
        if (contains(name, mark))
            return cadence;
    return otherwise;
}

std::pair<Family, Cadence> familyOf(const std::string& name, const FieldInfo& field, bool isNetcdf)
{
    using enum Cadence;
    const std::string variable = lowerCase(field.name), lower = lowerCase(name), own = field.name;
    if ((contains(name, "H08_") || contains(name, "H09_")) && (contains(lower, "fl") || variable == "swr"))
        return {Family::Himawari, cadenceByMark(name, {{"_1H_", Hours}, {"_1D_", Days}, {"_1M_", Months}}, Instants)};
    if (variable == "gmt_hhmm_dsr" || (contains(name, "MCD18") && (field.hasTime || contains(name, "GMT_"))))
        return {Family::Modis, Instants};
    if (contains(name, "ABI-L2") || (variable == "dsr" && isNetcdf && field.hasTime && field.steps == 1))
        return {Family::Goes, Instants};
    if (contains(name, "CERES") || variable.starts_with("adj_") || variable.starts_with("sfc_"))
        return {Family::Ceres, Unstated};
    if (contains(name, "msg." + own + '.') || contains(name, "_ch0"))
        return {Family::MeteoSwiss,
                cadenceByMark(name, {{".H_", Hours}, {".D_", Days}, {".M_", Months}, {".Y_", Years}}, Unstated)};
    if (own == "SIS" || own == "SID" || own == "DNI" || own.starts_with("SISDI") || own == "SIS-No-Horizon")
        return {Family::CmSaf,
                cadenceByMark(name,
                              {{own + "in", Instants}, {own + "hm", Hours}, {own + "dm", Days}, {own + "mm", Months}},
                              Unstated)};
    if (variable == "ssrd" || variable == "fdir" || variable.starts_with("surface_solar_radiation_downwards") ||
        variable.starts_with("msd") || variable.starts_with("avg_sd"))
        return {Family::Era5, Unstated};
    return {isNetcdf ? Family::Generic : Family::Rasters, Unstated};
}

std::string listed(const std::vector<FieldInfo>& fields)
{
    constexpr std::size_t most = 12;
    std::vector<std::string> names;
    for (const FieldInfo& field : fields) {
        const std::string otherwise = meaningOf(field).otherwise;
        const std::string name = otherwise.empty() ? field.name : fmt::format("{} ({})", field.name, otherwise);
        if (std::ranges::find(names, name) == names.end())
            names.insert(otherwise.starts_with("net") ? names.begin() : names.end(), name);
    }
    if (names.size() > most) {
        names.resize(most);
        names.emplace_back("...");
    }
    return joined(names, ", ");
}

bool couldBeDegrees(const Georef& grid)
{
    return grid.left > -362.0 && grid.left + grid.width * grid.cellWidth < 362.0 && grid.top < 92.0 &&
           grid.top - grid.height * grid.cellHeight > -92.0;
}

class Reader {
public:
    Reader(Catalogue& catalogue, const ProductSettings& settings, const Progress& progress)
        : m_catalogue(catalogue), m_settings(settings), m_progress(progress)
    {
    }

    void readAll()
    {
        for (std::uint32_t file = 0; file < m_catalogue.files.size(); ++file) {
            try {
                readFile(file);
            } catch (const BadInput& error) {
                if (!error.parameter().empty())
                    throw;
                m_broken.emplace_back(file, error.what());
            }
            m_progress.advance(1.0 / double(m_catalogue.files.size()));
        }
        if (m_catalogue.entries.empty() || m_catalogue.mainFlux() == Flux::Albedo)
            refuse();
        for (const auto& [file, cause] : m_broken)
            m_progress.doubt("broken-file", brokenFileWarning(m_catalogue.files[file], cause));
    }

private:
    /// The entries of the first file of a series, from which those of the others follow.
    struct Example {
        UnixTime nameTime = 0.0;
        std::vector<std::pair<Flux, Entry>> entries;
    };

    void readFile(std::uint32_t file)
    {
        const std::optional<NameTime> nameTime = timeInName(m_catalogue.files[file].name());
        const auto example = nameTime ? m_examples.find(nameTime->pattern) : m_examples.end();
        const bool followsExample = nameTime && example != m_examples.end();
        const std::vector<std::pair<Flux, Entry>> entries =
            followsExample ? example->second.entries : openAndList(file, nameTime);
        const double shift = followsExample ? nameTime->time - example->second.nameTime : 0.0;
        for (auto [flux, entry] : entries) {
            entry.file = file;
            entry.stamp += shift;
            entry.bounds = {entry.bounds.start + shift, entry.bounds.end + shift};
            m_catalogue.entries[flux].push_back(entry);
        }
        if (nameTime && !followsExample && !entries.empty() &&
            std::ranges::all_of(entries, [&](const auto& pair) { return followsName(pair.second, *nameTime); }))
            m_examples[nameTime->pattern] = {nameTime->time, entries};
    }

    [[nodiscard]] bool followsName(const Entry& entry, const NameTime& nameTime) const
    {
        const Storage& storage = m_catalogue.storages[entry.storage];
        if (storage.field.name == "GMT_hhmm_DSR")
            return storage.field.steps == 8;
        // A file named by its date alone may hold one step, and the next a whole day.
        if (storage.field.hasTime && !nameTime.hasClock)
            return false;
        return storage.field.steps == 1 && std::abs(entry.stamp - nameTime.time) <= 2.0 &&
               entry.bounds.seconds() <= secondsPerDay && storage.family != Family::Modis;
    }

    std::vector<std::pair<Flux, Entry>> openAndList(std::uint32_t file, const std::optional<NameTime>& nameTime)
    {
        const ProductPath& path = m_catalogue.files[file];
        if (isLandsatBand(path.name()) && !m_settings.unit)
            throw BadInput(
                "wrong-kind",
                fmt::format("{} is a band of a Landsat scene, which shows what the ground reflects and not what "
                            "reaches it. Give a radiation product, such as ERA5.",
                            path.label()),
                "radiation")
                .in(path.file);
        const std::shared_ptr<FieldFile> open = openFields(path);
        const bool isNetcdf = path.member.empty() && !path.file.ends_with(".gz")
                                  ? signatureOf(path.file) == Signature::Netcdf
                                  : contains(lowerCase(path.name()), ".nc");
        std::vector<std::pair<Flux, Entry>> entries;
        for (const auto& [flux, field] : choose(open->fields(), path, isNetcdf)) {
            Storage storage{.field = field, .layout = open->layout(field.name, nullptr)};
            std::vector<UnixTime> stamps = std::exchange(storage.layout.stamps, {});
            const std::vector<Interval> bounds = std::exchange(storage.layout.bounds, {});
            std::tie(storage.family, storage.cadence) = familyOf(path.name(), field, isNetcdf);
            if (stamps.empty() && (!nameTime || field.steps != 1))
                throw BadInput("no-time",
                               "it has no time, neither inside nor in its name; name it like swr_20200715_0430.tif");
            if (stamps.empty() && nameTime) {
                stamps = {nameTime->time};
                storage.datesOnly = !nameTime->hasClock;
            }
            requireCrs(storage.layout.georef);
            storage.unit = flux == Flux::Albedo ? LightUnit{field.unit.find('%') == std::string::npos ? 1.0 : 0.01}
                                                : unitOf(storage, path);
            const std::uint32_t index = keep(std::move(storage));
            for (std::uint32_t step = 0; step < stamps.size(); ++step) {
                const bool bounded = step < bounds.size() && bounds[step].seconds() > 0.0;
                if (!std::isnan(stamps[step]))
                    entries.emplace_back(flux,
                                         Entry{stamps[step], bounded ? bounds[step] : Interval{}, file, index, step});
            }
        }
        return entries;
    }

    /// Files that are alike share one storage, so that thousands of them take little memory.
    std::uint32_t keep(Storage storage)
    {
        const auto key = [](const Storage& s) {
            const Georef& grid = s.layout.georef;
            return std::tie(s.field.name, s.field.unit, s.field.steps, s.family, s.cadence, s.datesOnly, grid.width,
                            grid.height, grid.left, grid.top, grid.cellWidth, grid.cellHeight, grid.crs.wkt());
        };
        std::vector<Storage>& kept = m_catalogue.storages;
        const auto alike = std::ranges::find(kept.rbegin(), kept.rend(), key(storage), key);
        if (alike != kept.rend())
            return std::uint32_t(kept.rend() - alike - 1);
        kept.push_back(std::move(storage));
        return std::uint32_t(kept.size() - 1);
    }

    /// The file's variable for each flux.
    std::map<Flux, FieldInfo> choose(std::vector<FieldInfo> fields, const ProductPath& path, bool isNetcdf)
    {
        if (fields.empty())
            throw BadInput("unknown-layout",
                           "it has no variable on a grid with axes of longitude and latitude, or of x and y");
        sortByLikelihood(fields);
        std::map<Flux, FieldInfo> chosen;
        if (m_settings.variable)
            chooseNamed(fields, chosen);
        // Parts of another variable than the usual global one may not belong to it.
        const bool withParts = !m_settings.variable || meaningOf({.name = *m_settings.variable}).flux == Flux::Global;
        const bool evenSteps = fields.front().name == "GMT_hhmm_DSR" && m_settings.variable.value_or("") != "DSR";
        for (const FieldInfo& field : fields)
            if (const std::optional<Flux> flux = meaningOf(field).flux)
                if (*flux == Flux::Global ? !m_settings.variable : withParts && !evenSteps)
                    chosen.try_emplace(*flux, field);
        if (chosen.empty() && !m_settings.variable)
            guess(fields, path, isNetcdf, chosen);
        if (chosen.empty() && m_passedOver.size() < 200)
            m_passedOver.insert(m_passedOver.end(), fields.begin(), fields.end());
        if (const auto albedo = std::ranges::find_if(fields, isAlbedo); albedo != fields.end())
            chosen.emplace(Flux::Albedo, *albedo);
        return chosen;
    }

    void chooseNamed(const std::vector<FieldInfo>& fields, std::map<Flux, FieldInfo>& chosen) const
    {
        const std::string wanted = m_settings.variable.value_or("");
        auto named = std::ranges::find(fields, wanted, &FieldInfo::name);
        if (named == fields.end())
            named = std::ranges::find(fields, lowerCase(wanted), [](const FieldInfo& f) { return lowerCase(f.name); });
        if (named == fields.end())
            return;
        const Meaning meaning = meaningOf(*named);
        if (!meaning.otherwise.empty())
            m_progress.doubt("doubtful-source",
                             fmt::format("{} is read as global irradiance, as asked, but it seems to be {}.",
                                         named->name, meaning.otherwise));
        chosen[meaning.flux.value_or(Flux::Global)] = *named;
    }

    void guess(const std::vector<FieldInfo>& fields, const ProductPath& path, bool isNetcdf,
               std::map<Flux, FieldInfo>& chosen)
    {
        const auto plausible = [](const FieldInfo& f) { return meaningOf(f).sunny && parseLightUnit(f.unit); };
        const FieldInfo& first = fields.front();
        if (!isNetcdf && fields.size() == 1 && meaningOf(first).otherwise.empty() &&
            (first.unit.empty() || parseLightUnit(first.unit) || m_settings.unit)) {
            // A band with no label of its own goes by its file's name.
            const Meaning byName = meaningOf({.name = path.name()});
            if (!byName.otherwise.empty() && m_catalogue.files.size() > 1 &&
                hasWord(path.name(), {"par", "uva", "uvb"}))
                return;
            chosen[Flux::Global] = first;
        } else if (std::ranges::count_if(fields, plausible) == 1 && plausible(first)) {
            m_catalogue.guessed = {"variable"};
            m_progress.doubt("guessed-variable",
                             fmt::format("{}: {} is taken for the global irradiance; ‹variable› picks another.",
                                         m_catalogue.name, first.name));
            chosen[Flux::Global] = first;
        }
    }

    void requireCrs(Georef& grid) const
    {
        if (grid.crs.isKnown())
            return;
        if (!couldBeDegrees(grid))
            throw BadInput("no-crs",
                           "it does not say in which coordinate system its grid lies; add one with gdal_edit or cdo");
        grid.crs = Crs::wgs84();
        m_progress.doubt(
            "guessed-crs",
            fmt::format("{} names no coordinate system; longitude and latitude are assumed.", m_catalogue.name));
    }

    LightUnit unitOf(Storage& storage, const ProductPath& path)
    {
        std::string& text = storage.field.unit;
        text = m_settings.unit.value_or(text);
        if (text.empty()) { // the sun is asked later
            text = storage.family == Family::Era5 && !storage.field.name.starts_with("msd") &&
                           !storage.field.name.starts_with("avg_")
                       ? "J/m2"
                       : "W/m2";
            storage.unitIsGuessed = storage.family == Family::Rasters || storage.family == Family::Era5 ||
                                    storage.family == Family::Generic;
        }
        if (const std::optional<LightUnit> unit = parseLightUnit(text))
            return *unit;

        throw BadInput("unknown-unit",
                       fmt::format("{}: {} is in \"{}\", no unit of radiation. Give its unit with ‹product-units›, "
                                   "such as W/m2, J/m2 or kWh/m2.",
                                   path.label(), storage.field.name, text),
                       "product-units");
    }

    [[noreturn]] void refuse() const
    {
        const std::string& name = m_catalogue.name;
        if (!m_passedOver.empty() && m_settings.variable)
            throw BadInput(
                "unknown-variable",
                fmt::format("{} has no variable {}. It has {}.", name, *m_settings.variable, listed(m_passedOver)),
                "variable");
        if (!m_passedOver.empty())
            throw BadInput("unknown-variable",
                           fmt::format("{} has no variable known as downward shortwave radiation. It has {}. Download "
                                       "the downward flux (ssrd in ERA5), or name the right variable with ‹variable›.",
                                       name, listed(m_passedOver)),
                           "variable");
        if (!m_broken.empty())
            throw BadInput("unreadable-file",
                           fmt::format("{} cannot be read as a radiation product: {}.",
                                       m_catalogue.files[m_broken.front().first].label(), m_broken.front().second));
        throw BadInput("wrong-kind",
                       fmt::format("{} holds no NetCDF, GRIB, HDF4 or GeoTIFF file with a time step.", name));
    }

    Catalogue& m_catalogue;
    const ProductSettings& m_settings;
    const Progress& m_progress;
    std::map<std::string, Example> m_examples;
    std::vector<std::pair<std::uint32_t, std::string>> m_broken;
    std::vector<FieldInfo> m_passedOver;
};

} // namespace

std::string brokenFileWarning(const ProductPath& path, const std::string& cause)
{
    return fmt::format("{} is left out, and its times count as a gap: {}.", path.label(), cause);
}

Catalogue readCatalogue(const std::vector<Path>& paths, const ProductSettings& settings, const Progress& progress)
{
    if (paths.empty())
        throw BadInput("missing-setting", "No radiation product was given.");
    Catalogue catalogue{.name = paths.front().string(), .files = listProductFiles(paths)};
    if (paths.size() > 1)
        catalogue.name += fmt::format(" (and {})", counted(paths.size() - 1, "more file"));
    Reader(catalogue, settings, progress).readAll();
    for (auto& [flux, entries] : catalogue.entries) {
        std::ranges::stable_sort(entries, {}, &Entry::stamp);
        entries.shrink_to_fit();
    }
    return catalogue;
}

} // namespace firnlight
