#pragma once

#include "engine/core/colour_map.h"
#include "engine/core/earth.h"
#include "engine/core/time.h"
#include "engine/io/system/files.h"

#include <nlohmann/json.hpp>

#include <map>

namespace firnlight {

enum class LayerKind {
    Dem,      ///< one file, or several tiles
    Product,  ///< a coarse radiation product: files or a folder
    Raster,   ///< a result map, or any other raster
    Series,   ///< a result with a map for each time, such as dssr.nc
    Vector,   ///< outlines, or any other shapes
    Stations, ///< station files
    LiveSun,  ///< the light at the project's time; it has no file
};

struct LayerStyle {
    std::string colourMap;           ///< empty for the quantity's own; see quantityNamed()
    bool reversed = false;           ///< runs the colour map backwards
    std::optional<ValueRange> range; ///< unset for automaticRange()
    double opacity = 1.0;
    double relief = 0.35;  ///< 0 to 1: how strongly the DEM's hillshade shows through a result's colours
    bool contours = false; ///< for a DEM
    std::string colour;    ///< "#rrggbb", for shapes and stations; empty for the usual one
    bool labels = true;    ///< for stations

    bool operator==(const LayerStyle&) const = default;
};

struct ProjectLayer {
    LayerKind kind = LayerKind::Raster;
    std::string name;
    std::vector<Path> files; ///< absolute here, and relative to the project in its file
    bool visible = true;
    LayerStyle style;
    /// What the files do not say of themselves, spelled as the tools' flags: dem-crs, variable, utc-offset, at...
    std::map<std::string, std::vector<std::string>> options;
    /// Kept as it is, for panels' own data, such as moved stations. Each panel uses its own key.
    Json extra = Json::object();

    bool operator==(const ProjectLayer&) const = default;

    /// By name, the places that the user dragged this layer's stations to.
    [[nodiscard]] std::map<std::string, GeoPoint> movedStations() const;
    /// With no place, it goes back to where its file puts it.
    void moveStation(const std::string& station, std::optional<GeoPoint> place);
};

/// The content of a `.firnlight` file.
struct Project {
    static constexpr int formatVersion = 1;
    static constexpr const char* extension = ".firnlight";

    std::string title;
    std::vector<ProjectLayer> layers; ///< the first draws on top
    std::optional<UnixTime> time;     ///< of the time slider
    /// Kept as it is, for the view and for panels' own data, such as pinned places.
    Json extra = Json::object();

    bool operator==(const Project&) const = default;
};

/// Opens no layer's file, and does not mind if they are missing. Throws BadInput.
[[nodiscard]] Project readProject(const Path& path);
/// The earlier file survives any failure. Throws BadInput.
void writeProject(const Path& path, const Project& project);

/// As in the file: "dem", "product", "raster", "series", "vector", "stations" or "live-sun".
[[nodiscard]] std::string_view nameOf(LayerKind kind) noexcept;

} // namespace firnlight
