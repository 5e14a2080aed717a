#pragma once

#include "ui/document/clock.h"
#include "ui/document/layer.h"

#include <QObject>

class QUndoStack;

namespace firnlight {

class Worker;

/// For the bar above the map. Success fades, and the others stay.
struct Message {
    enum class Level { Success, Warning, Error };

    Level level = Level::Success;
    QString text;   ///< plain: what happened, and to which file
    QString button; ///< optional, for the remedy
    std::function<void()> remedy;
};

/// A station of one of the layers.
struct LayerStation {
    LayerId layer = 0;
    std::shared_ptr<const Station> station; ///< as in its file
    std::optional<GeoPoint> place;          ///< where it stands now, which differs if the user has moved it
    bool moved = false;
};

/// The open project, and all that its views share. For the GUI thread; what it returns may be copied to a worker.
/// Pointers to layers last until the next edit.
class Document : public QObject {
    Q_OBJECT
public:
    explicit Document(QObject* parent = nullptr);
    ~Document() override;

    /// Replaces everything, and loads the layers in the background. `file` is empty for an unsaved project.
    void reset(const Project& project = {}, const Path& file = {});
    [[nodiscard]] Project project() const;
    [[nodiscard]] const Path& file() const noexcept;
    /// Throws BadInput.
    void saveAs(const Path& file);
    [[nodiscard]] QUndoStack& undoStack() const noexcept;

    // Each edit is one undo step. Edits in a row with the same `gesture` merge, until endGesture().

    /// The first draws on top.
    [[nodiscard]] const std::vector<Layer>& layers() const noexcept;
    [[nodiscard]] const Layer* layer(LayerId id) const noexcept;
    /// The highest layer of that kind, or null.
    [[nodiscard]] const Layer* firstLayer(LayerKind kind) const noexcept;
    /// Puts it above the others of its kind. Without `data`, its files load in the background.
    LayerId addLayer(const ProjectLayer& layer, LayerDataPtr data = {});
    void removeLayer(LayerId id);
    void moveLayer(LayerId id, int position);
    /// New files or options load it again.
    void changeLayer(LayerId id, const QString& undoText, const std::function<void(ProjectLayer&)>& change,
                     const QString& gesture = {});
    /// Reads its files again, as after a run has replaced them.
    void reloadLayer(LayerId id);
    /// A panel's own data, saved with the project; null if there is none. The file may have been edited by hand.
    [[nodiscard]] Json extra(const std::string& key) const;
    void setExtra(const std::string& key, const Json& value, const QString& undoText, const QString& gesture = {});
    void endGesture();
    [[nodiscard]] bool isLoading() const noexcept;

    /// How the project is looked at, such as the map's extent. It is saved like extra(), but is no edit.
    [[nodiscard]] Json view(const std::string& key) const;
    void setView(const std::string& key, const Json& value);

    /// The terrain: the lowest DEM layer, once it has loaded; else null.
    [[nodiscard]] const Layer* demLayer() const noexcept;
    [[nodiscard]] std::shared_ptr<const Dem> dem() const;
    /// The DEM's, or else the lowest raster's, or else WGS 84.
    [[nodiscard]] const Crs& crs() const noexcept;

    [[nodiscard]] UnixTime time() const noexcept;
    /// @param dragging  more will follow at once, so quick and coarse results are best
    void setTime(UnixTime time, bool dragging = false);
    [[nodiscard]] bool isDraggingTime() const noexcept;
    [[nodiscard]] const Clock& clock() const noexcept;
    void setClock(Clock::Kind kind, double offsetHours = 0.0);

    /// The layer that gives the live sun its clouds; 0 and null for a clear sky.
    [[nodiscard]] LayerId skyLayer() const noexcept;
    [[nodiscard]] SkySourcePtr sky() const;
    void setSkyLayer(LayerId id);
    [[nodiscard]] LightModel lightModel() const;
    /// Shows the live sun's layer above the other rasters, adding it if need be, or hides it.
    /// @param part  "dssr", "direct", "diffuse" or "reflected"; empty leaves it as it is
    void showLiveSun(bool shown, const std::string& part = {});

    [[nodiscard]] std::optional<GeoPoint> pickedPlace() const noexcept;
    void pickPlace(std::optional<GeoPoint> place);
    /// Of all layers, hidden ones too.
    [[nodiscard]] const std::vector<LayerStation>& stations() const noexcept;
    /// A click on a station picks it, and it can then be dragged. Null if none is picked.
    [[nodiscard]] const LayerStation* pickedStation() const noexcept;
    void pickStation(LayerId layer, const std::string& name);
    /// Kept in the project, never in the station's file; nothing moves it back. It is a gesture.
    void moveStation(LayerId layer, const std::string& name, std::optional<GeoPoint> place);

    /// Drawn on the map and in 3D. The sets "stations" and "picked" are the document's own.
    [[nodiscard]] const MarkerSets& markers() const noexcept;
    void setMarkers(const QString& set, std::vector<Marker> markers);
    [[nodiscard]] const Tracks& tracks() const noexcept;
    void setTrack(const QString& name, Track track);

    /// The visible layers at the current time, live sun included, for a MapRenderer. Stations are markers.
    /// @param onTop  if set, that raster layer is shown, and the rasters above it are not
    [[nodiscard]] Scene scene(LayerId onTop = 0) const;
    /// A raster layer's values at the current time; null if it has none.
    [[nodiscard]] PyramidPtr valuesOf(LayerId id) const;
    /// From the live sun: its light over the whole DEM, finer light for a part of it, and their time.
    void setLiveLight(PyramidPtr whole, PyramidPtr detail, UnixTime time);

    void say(const Message& message);
    /// Turns the worker's failures and warnings into messages.
    void reportFor(Worker& worker);

signals:
    void wasReset();
    void layersChanged(); ///< in any way, loading included
    void extraChanged(const QString& key);
    void demChanged();
    void timeChanged();
    void clockChanged();
    void skyChanged(); ///< or the light model
    void sceneChanged();
    void placePicked();
    void stationsChanged(); ///< moves included
    void stationPicked();
    void markersChanged(); ///< or tracks
    void said(const firnlight::Message& message);
    void layerWarned(firnlight::LayerId id, const QString& text);
    void layerFailed(firnlight::LayerId id);

    // Views emit these two, and the owner of the set answers with setMarkers().
    void markerClicked(const QString& set, int index);
    void markerDragged(const QString& set, int index, firnlight::GeoPoint place, bool dropped);

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
