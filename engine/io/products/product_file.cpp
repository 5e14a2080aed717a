#include "engine/io/products/product_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/timing.h"
#include "engine/io/products/variables.h"
#include "engine/sun/daylight.h"

#include <fmt/format.h>

#include <set>

namespace firnlight {
namespace {

class FileProduct final : public Product {
public:
    FileProduct(Catalogue catalogue, const ProductSettings& settings, const Progress& progress)
        : m_series(std::move(catalogue), progress), m_timing(workOutTiming(m_series, settings, progress)),
          m_progress(progress)
    {
        const Catalogue& files = m_series.catalogue();
        for (const auto& [flux, entries] : files.entries) {
            const Storage& storage = files.storages[entries.front().storage];
            const auto isThere = [&, part = flux](const StepSource& source) {
                return !m_series.entriesAt(part, source.stamp).empty();
            };
            if (storage.cadence == files.mainStorage().cadence && std::ranges::all_of(m_timing.sources, isThere))
                m_units[flux] = storage.unit == files.mainStorage().unit && flux != Flux::Albedo
                                    ? LightUnit{m_timing.unit.factor / storage.unit.factor, m_timing.unit.isSum}
                                    : LightUnit{1.0, storage.unit.isSum};
            else if (flux != Flux::Albedo)
                progress.doubt("partial-cover",
                               fmt::format("{}: {} lacks some of the steps of {}, so it is not used.", files.name,
                                           storage.field.name, files.mainStorage().field.name));
        }
    }

    std::string name() const override { return m_series.catalogue().name; }
    const Georef& georef() const override { return m_series.georef(); }
    const std::vector<ProductStep>& steps() const override { return m_timing.steps; }
    bool has(Flux flux) const override { return m_units.contains(flux); }

    Grid read(std::size_t step, const Window& window, Flux flux) const override
    {
        if (!has(flux))
            return {window.width, window.height, noData};
        const StepSource& source = m_timing.sources.at(step);
        if (flux == Flux::Albedo)
            return m_series.read(flux, source.stamp, window);
        const Grid earlier = source.minusStamp ? m_series.read(flux, *source.minusStamp, window) : Grid();
        Grid values = m_series.read(flux, source.stamp, window);
        const LightUnit unit = m_units.at(flux);
        if (m_timing.daylightOnly)
            spreadOverNights(values, window, steps()[step].interval);
        // Packing leaves night a hair either side of 0; anything far outside is a fill value that nobody declared.
        constexpr double lowestWm2 = -50.0, highestWm2 = 2500.0;
        bool impossible = false;
        for (std::size_t i = 0; i < values.size(); ++i) {
            const double value = unit.factor * source.wm2(values[i], earlier.empty() ? 0.0F : earlier[i], unit.isSum);
            const bool outside = value < lowestWm2 || value > highestWm2;
            impossible = impossible || outside;
            values[i] = outside ? noData : float(std::max(value, 0.0));
        }
        if (impossible)
            m_progress.doubt("impossible-values",
                             fmt::format("{} has values below {} or above {} W/m2, which count as missing. If its unit "
                                         "is not {}, set ‹product-units›.",
                                         name(), lowestWm2, highestWm2, m_series.catalogue().mainStorage().field.unit));
        return values;
    }

    [[nodiscard]] ProductDescription description() const
    {
        const Catalogue& catalogue = m_series.catalogue();
        const FieldInfo& field = catalogue.mainStorage().field;
        ProductDescription found{m_timing.family,      field.name, field.unit,       m_timing.words, 0,
                                 m_timing.stepSeconds, 0,          catalogue.guessed};
        std::ranges::copy(m_timing.guessed, std::back_inserter(found.guessed));
        std::vector<bool> used(catalogue.files.size());
        for (const auto& [flux, entries] : catalogue.entries)
            for (const Entry& entry : entries)
                used[entry.file] = used[entry.file] || has(flux);
        found.files = std::ranges::count(used, true);
        for (std::size_t i = 1; i < steps().size(); ++i)
            found.missingSteps +=
                std::lround((steps()[i].interval.start - steps()[i - 1].interval.end) / found.stepSeconds);
        return found;
    }

    void warnOfQuirks() const
    {
        const Catalogue& catalogue = m_series.catalogue();
        const Storage& storage = catalogue.mainStorage();
        if (storage.family == Family::MeteoSwiss && !storage.field.name.ends_with("-No-Horizon"))
            m_progress.doubt("doubtful-source",
                             fmt::format("{}: {} already includes the shade of the terrain, which downscaling adds a "
                                         "second time. MeteoSwiss also offers {}-No-Horizon.",
                                         name(), storage.field.name, storage.field.name));
        if (!storage.layout.remark.empty())
            m_progress.note("regridded", name() + ": " + storage.layout.remark);
        if (!storage.layout.hasSpacing)
            m_progress.doubt("doubtful-source",
                             fmt::format("{} holds a single point, which is taken as a cell of 0.25 degrees.", name()));

        const std::vector<Entry>& entries = catalogue.entries.begin()->second;
        const auto repeat = std::ranges::adjacent_find(entries, [&](const Entry& a, const Entry& b) {
            const Georef &first = catalogue.storages[a.storage].layout.georef,
                         &second = catalogue.storages[b.storage].layout.georef;
            return a.stamp == b.stamp && first.left == second.left && first.top == second.top;
        });
        if (repeat != entries.end())
            m_progress.doubt("repeated-times",
                             fmt::format("{} holds some times twice, the first at {}; the file that comes first by "
                                         "name is used, there {}.",
                                         name(), formatIsoTime(repeat->stamp), catalogue.files[repeat->file].label()));
    }

private:
    /// Turns daytime means into those of all the interval. The day's length hardly changes along a row.
    void spreadOverNights(Grid& values, const Window& window, Interval interval) const
    {
        const CrsTransform toLonLat(georef().crs, Crs::wgs84());
        for (int row = 0; row < window.height; ++row) {
            const MapPoint lonLat = toLonLat(georef().toMap({window.col + 0.5 * window.width, window.row + row + 0.5}));
            const double share =
                std::isnan(lonLat.y) ? NAN : daylightSeconds(interval, {lonLat.y, lonLat.x}) / interval.seconds();
            for (float& value : std::span(values.row(row), window.width))
                value *= float(share);
        }
    }

    StoredSeries m_series;
    Timing m_timing;
    Progress m_progress;
    std::map<Flux, LightUnit> m_units; ///< of what the series reads, for each flux that has all steps
};

} // namespace

ProductFile openProduct(const std::vector<Path>& paths, const ProductSettings& settings, const Progress& progress)
{
    const auto product = std::make_shared<FileProduct>(readCatalogue(paths, settings, progress), settings, progress);
    product->warnOfQuirks();
    return {product, product->description()};
}

std::vector<ProductVariable> productVariables(const Path& path)
{
    constexpr std::size_t mostFiles = 4; // a zip from ECMWF has one for each kind of variable
    std::vector<ProductPath> files = listProductFiles({path}, mostFiles);
    files.resize(std::min(files.size(), mostFiles));
    std::vector<FieldInfo> fields;
    std::set<std::string> names;
    std::string fault = "it holds no gridded variable";
    for (const ProductPath& file : files) {
        try {
            for (const FieldInfo& field : openFields(file)->fields())
                if (names.insert(field.name).second)
                    fields.push_back(field);
        } catch (const BadInput& error) {
            fault = error.what();
        }
    }
    if (fields.empty())
        throw BadInput("unreadable-file",
                       fmt::format("{} cannot be read as a radiation product: {}.", path.string(), fault))
            .in(path);
    sortByLikelihood(fields);
    std::vector<ProductVariable> variables;
    variables.reserve(fields.size());
    for (const FieldInfo& field : fields)
        variables.push_back({field.name, field.longName, field.unit, field.steps});
    return variables;
}

} // namespace firnlight
