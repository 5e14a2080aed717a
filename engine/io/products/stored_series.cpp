#include "engine/io/products/stored_series.h"

#include "engine/core/error.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Where `grid` lies on the cells of `lattice`; nothing if its cells are others.
std::optional<Window> placeOn(const Georef& lattice, const Georef& grid)
{
    constexpr double tolerance = 0.05; // of a cell
    double east = grid.left - lattice.left;
    if (lattice.crs.isGeographic()) {
        const double middles = 0.5 * (lattice.width * lattice.cellWidth - grid.width * grid.cellWidth);
        east = wrapLongitude(east, middles);
    }
    const double col = east / lattice.cellWidth, row = (lattice.top - grid.top) / lattice.cellHeight;
    const bool fits = std::abs(col) < 1e6 && std::abs(row) < 1e6 && std::abs(col - std::round(col)) < tolerance &&
                      std::abs(row - std::round(row)) < tolerance &&
                      std::abs(grid.cellWidth / lattice.cellWidth - 1.0) * grid.width < tolerance &&
                      std::abs(grid.cellHeight / lattice.cellHeight - 1.0) * grid.height < tolerance;
    return fits ? std::optional(Window{int(std::lround(col)), int(std::lround(row)), grid.width, grid.height})
                : std::nullopt;
}

} // namespace

StoredSeries::StoredSeries(Catalogue catalogue, Progress progress)
    : m_catalogue(std::move(catalogue)), m_progress(std::move(progress)), m_broken(m_catalogue.files.size())
{
    const Georef& first = m_catalogue.mainStorage().layout.georef;
    Window all = first.bounds();
    std::vector<bool> seen(m_catalogue.storages.size());
    for (const auto& [flux, entries] : m_catalogue.entries)
        for (const Entry& entry : entries) {
            if (seen[entry.storage])
                continue;
            seen[entry.storage] = true;
            const Georef& grid = m_catalogue.storages[entry.storage].layout.georef;
            const std::optional<Window> place = placeOn(first, grid);
            if (!place || (grid.crs.wkt() != first.crs.wkt() && !grid.crs.sameAs(first.crs)))
                throw BadInput("mixed-inputs",
                               fmt::format("{} and {} lie on different grids, so they are not one product. Give the "
                                           "files of one product only.",
                                           m_catalogue.files[m_catalogue.entries.begin()->second.front().file].label(),
                                           m_catalogue.files[entry.file].label()));
            const int col = std::min(all.col, place->col), row = std::min(all.row, place->row);
            all = {col, row, std::max(all.endCol(), place->endCol()) - col,
                   std::max(all.endRow(), place->endRow()) - row};
        }
    const double around = 360.0 / first.cellWidth;
    if (first.crs.isGeographic() && around < 1e7 && all.width > around - 0.5) {
        m_columnsAroundGlobe = int(std::lround(around));
        all.width = m_columnsAroundGlobe;
    }
    m_georef = first.cropped(all);
}

std::span<const Entry> StoredSeries::entriesAt(Flux flux, UnixTime stamp) const
{
    const auto entries = m_catalogue.entries.find(flux);
    if (entries == m_catalogue.entries.end())
        return {};
    return {std::ranges::lower_bound(entries->second, stamp, {}, &Entry::stamp),
            std::ranges::upper_bound(entries->second, stamp, {}, &Entry::stamp)};
}

StoredSeries::OpenFile& StoredSeries::opened(const Entry& entry) const
{
    constexpr std::size_t mostOpen = 6;
    if (const auto kept = std::ranges::find(m_open, entry.file, &OpenFile::file); kept != m_open.end()) {
        m_open.splice(m_open.begin(), m_open, kept);
    } else {
        m_open.resize(std::min(m_open.size(), mostOpen - 1));
        m_open.push_front({entry.file, openFields(m_catalogue.files[entry.file]), {}});
    }
    OpenFile& open = m_open.front();
    if (!open.places.contains(entry.storage)) {
        // Most files of a long series are opened here for the first time.
        const FieldLayout layout = open.fields->layout(m_catalogue.storages[entry.storage].field.name, &m_georef.crs);
        const std::optional<Window> place = placeOn(m_georef, layout.georef);
        if (!place)
            throw BadInput("mixed-inputs", "it lies on another grid than the other files");
        if (layout.stamps.size() > m_catalogue.storages[entry.storage].field.steps)
            throw BadInput("mixed-inputs",
                           "it has more steps than the first file of the series; give it another kind of name");
        if (entry.step < layout.stamps.size() && std::abs(layout.stamps[entry.step] - entry.stamp) > 60.0)
            throw BadInput("mixed-inputs", fmt::format("its time is {}, not that of its name",
                                                       formatIsoTime(layout.stamps[entry.step])));
        open.places[entry.storage] = *place;
    }
    return open;
}

void StoredSeries::readInto(const Entry& entry, const Window& window, Grid& values) const
{
    const Storage& storage = m_catalogue.storages[entry.storage];
    OpenFile& open = opened(entry);
    const int turns = m_columnsAroundGlobe > 0 ? 2 : 0;
    for (int turn = -turns; turn <= turns; ++turn) {
        Window place = open.places[entry.storage];
        place.col += turn * m_columnsAroundGlobe;
        const Window shared = window.within(place);
        if (shared.empty())
            continue;
        const Grid piece = open.fields->read(storage.field.name, entry.step, shared.relativeTo(place));
        for (int row = 0; row < shared.height; ++row) {
            float* target = values.row(shared.row - window.row + row) + (shared.col - window.col);
            for (int col = 0; col < shared.width; ++col)
                if (std::isnan(target[col]))
                    target[col] = float(piece(col, row) * storage.unit.factor);
        }
    }
}

Grid StoredSeries::peek(UnixTime stamp, const Window& window) const
{
    Grid values(window.width, window.height, noData);
    const std::scoped_lock lock(m_mutex);
    try {
        for (const Entry& entry : entriesAt(m_catalogue.mainFlux(), stamp))
            readInto(entry, window, values);
    } catch (const BadInput&) {
        return {window.width, window.height, noData};
    }
    return values;
}

Grid StoredSeries::read(Flux flux, UnixTime stamp, const Window& window) const
{
    Grid values(window.width, window.height, noData);
    const std::scoped_lock lock(m_mutex);
    for (const Entry& entry : entriesAt(flux, stamp)) {
        try {
            if (!m_broken[entry.file])
                readInto(entry, window, values);
        } catch (const BadInput& error) {
            const ProductPath& path = m_catalogue.files[entry.file];
            requireStillReadable(path.file);
            if (m_catalogue.files.size() == 1)
                throw BadInput("unreadable-file",
                               fmt::format("{} cannot be read: {}. Download it again.", path.label(), error.what()));
            // In a file of many steps, the others may still be sound.
            m_broken[entry.file] = m_catalogue.storages[entry.storage].field.steps == 1;
            m_progress.doubt("broken-file", brokenFileWarning(path, error.what()));
        }
    }
    return values;
}

} // namespace firnlight
