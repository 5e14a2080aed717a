#pragma once

#include "ui/document/document.h"
#include "widgets/worker.h"

#include <QUndoStack>

// Private to the files that implement Document.
namespace firnlight {

struct Document::State {
    /// All that undo restores. Its layers hold no data, so the stack keeps no raster alive.
    struct Content {
        std::vector<Layer> layers;
        Json extra = Json::object();
    };
    /// One layer's data, and what it was read from.
    struct Load {
        ProjectLayer source;
        std::string crsWkt;
        LayerDataPtr data;
        QString problem;
        std::unique_ptr<Worker> worker;
        mutable std::pair<std::size_t, PyramidPtr> step; ///< the last one asked for, of a product
    };
    class Edit;

    explicit State(Document& owner) : document(owner) {}

    void edit(const QString& text, const QString& gesture, const std::function<void(Content&)>& change);
    void restore(const Content& restored);
    /// Brings everything that follows from the content and the loads up to date, and emits what changed.
    void refresh();
    void dropStaleLoads();
    void settleCrs();
    void startLoads();
    void startLoad(const Layer& layer);

    Document& document;
    Path file;
    std::string title;
    Content content;
    Json view = Json::object();
    QUndoStack undoStack;
    int gestureCount = 0;
    LayerId lastId = 0;

    std::map<LayerId, Load> loads;
    std::vector<Layer> layers;
    Crs crs = Crs::wgs84();
    bool crsIsSettled = true; ///< false until a project's terrain has loaded
    LayerDataPtr terrain;

    PyramidPtr liveWhole, liveDetail;
    UnixTime liveTime = 0.0;

    Timeline timeline;
    Overlays overlays;
    Messages messages;
    // These two connect themselves to the others, through the document.
    std::optional<StationList> stations;
    std::optional<LiveSky> sky;
};

} // namespace firnlight
