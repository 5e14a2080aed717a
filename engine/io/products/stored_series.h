#pragma once

#include "engine/io/products/catalogue.h"

#include <list>
#include <mutex>
#include <span>

namespace firnlight {

/// A catalogue's values on one grid, in W/m2 or J/m2, before time is taken into account. Thread-safe.
class StoredSeries {
public:
    /// Throws BadInput unless all files have cells of one lattice.
    StoredSeries(Catalogue catalogue, Progress progress);

    [[nodiscard]] const Catalogue& catalogue() const noexcept { return m_catalogue; }
    /// It covers all the files' grids.
    [[nodiscard]] const Georef& georef() const noexcept { return m_georef; }
    [[nodiscard]] std::span<const Entry> entriesAt(Flux flux, UnixTime stamp) const;
    /// A broken file gives noData and a doubt; if it is the only one, or has gone or cannot be read, BadInput.
    [[nodiscard]] Grid read(Flux flux, UnixTime stamp, const Window& window) const;
    /// Of the main flux. A broken file gives noData without a word, as it may lie outside the run's period.
    [[nodiscard]] Grid peek(UnixTime stamp, const Window& window) const;

private:
    struct OpenFile {
        std::uint32_t file = 0;
        std::shared_ptr<FieldFile> fields;
        std::map<std::uint32_t, Window> places; ///< on the series' grid, by storage
    };

    OpenFile& opened(const Entry& entry) const;
    void readInto(const Entry& entry, const Window& window, Grid& values) const;

    Catalogue m_catalogue;
    Progress m_progress;
    Georef m_georef;
    int m_columnsAroundGlobe = 0; ///< 0 unless longitudes wrap on whole cells
    mutable std::mutex m_mutex;
    mutable std::list<OpenFile> m_open; ///< the last used first
    mutable std::vector<bool> m_broken;
};

} // namespace firnlight
