#pragma once

#include "ui/document/document.h"
#include "widgets/worker.h"

namespace firnlight {

/// Keeps the live sun's layer lit for the document's time. While the hand moves it works on an overview of about a
/// million cells; once the hand rests it refines the part of the DEM that is in view.
class LiveSun : public QObject {
public:
    explicit LiveSun(Document& document);

    /// @param corners  of the map's view, in the DEM's CRS
    void setView(std::array<MapPoint, 2> corners);

private:
    struct Setting {
        PyramidPtr terrain;
        SkySourcePtr sky;
        std::optional<double> linke;
        double albedo = 0.0;
        int factor = 1;
        Window window; ///< of that overview
        bool operator==(const Setting&) const = default;
    };
    struct Request {
        Setting setting;
        UnixTime time = 0.0;
        std::string part;
        bool operator==(const Request&) const = default;
    };
    class Lamp;

    void update();
    void refine();
    [[nodiscard]] std::optional<Setting> finerSetting() const;

    Document& m_document;
    std::optional<std::array<MapPoint, 2>> m_view;
    std::optional<Request> m_asked, m_shown, m_refined;
    PyramidPtr m_whole;
    std::shared_ptr<Lamp> m_quickLamp, m_fineLamp;
    Worker m_quick{nullptr, Worker::Stale::Finish}, m_fine;
};

} // namespace firnlight
