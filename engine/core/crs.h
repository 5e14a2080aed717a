#pragma once

#include <memory>
#include <span>
#include <string>

namespace firnlight {

/// Easting and northing, or longitude and latitude: x always comes first, whatever the CRS says.
struct MapPoint {
    double x = 0.0;
    double y = 0.0;
    bool operator==(const MapPoint&) const = default;
};

/// A coordinate reference system as a plain value. A default-made one is unknown.
class Crs {
public:
    Crs() = default;
    /// From "EPSG:32632", a PROJ string or WKT; never from a file or a URL. Throws BadInput.
    explicit Crs(const std::string& definition);
    [[nodiscard]] static const Crs& wgs84();

    [[nodiscard]] bool isKnown() const noexcept { return !m_wkt.empty(); }
    [[nodiscard]] bool isGeographic() const noexcept { return m_geographic; }
    [[nodiscard]] const std::string& wkt() const noexcept { return m_wkt; }
    /// For people: "WGS 84 / UTM zone 32N (EPSG:32632)".
    [[nodiscard]] const std::string& name() const noexcept { return m_name; }
    /// Of its eastings and northings; 1 if it is geographic.
    [[nodiscard]] double metresPerUnit() const noexcept { return m_metresPerUnit; }
    /// Of the heights, if its definition had a vertical part, which is otherwise dropped; else 0.
    [[nodiscard]] double metresPerHeight() const noexcept { return m_metresPerHeight; }
    /// Longitudes and latitudes about a moved pole, by the three angles of the CF conventions.
    [[nodiscard]] static Crs rotatedPole(double poleLatDeg, double poleLonDeg, double northOnGridDeg);
    [[nodiscard]] bool sameAs(const Crs& other) const;

private:
    std::string m_wkt;
    std::string m_name;
    bool m_geographic = false;
    double m_metresPerUnit = 1.0, m_metresPerHeight = 0.0;
};

/// Converts coordinates between two systems. Thread-safe; points that cannot be converted become NaN.
class CrsTransform {
public:
    /// Throws BadInput if there is no way from one to the other.
    CrsTransform(const Crs& from, const Crs& to);
    void apply(std::span<MapPoint> points) const;
    [[nodiscard]] MapPoint operator()(MapPoint point) const;

private:
    struct State;
    std::shared_ptr<State> m_state;
};

} // namespace firnlight
