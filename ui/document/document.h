#pragma once

#include "ui/document/layer.h"
#include "ui/document/live_sky.h"
#include "ui/document/messages.h"
#include "ui/document/overlays.h"
#include "ui/document/station_list.h"
#include "ui/document/timeline.h"

#include <QObject>

class QUndoStack;

namespace firnlight {

/// The open project: its layers, and the parts that its views share. For the GUI thread; what it returns may be copied
/// to a worker. Pointers to layers last until the next edit.
class Document : public QObject {
    Q_OBJECT
public:
    explicit Document(QObject* parent = nullptr);
    ~Document() override;

    [[nodiscard]] Timeline& timeline() const noexcept;
    [[nodiscard]] Overlays& overlays() const noexcept;
    [[nodiscard]] Messages& messages() const noexcept;
    [[nodiscard]] StationList& stations() const noexcept;
    [[nodiscard]] LiveSky& sky() const noexcept;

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

    /// Marks the layer that gives the live sun its clouds; 0 for a clear sky.
    void setSkyLayer(LayerId id);
    /// Shows the live sun's layer above the other rasters, adding it if need be, or hides it.
    /// @param part  "dssr", "direct", "diffuse" or "reflected"; empty leaves it as it is
    void showLiveSun(bool shown, const std::string& part = {});

    /// The visible layers at the current time, live sun included, for a MapRenderer. Stations are markers.
    /// @param onTop  if set, that raster layer is shown, and the rasters above it are not
    [[nodiscard]] Scene scene(LayerId onTop = 0) const;
    /// A raster layer's values at the current time; null if it has none.
    [[nodiscard]] PyramidPtr valuesOf(LayerId id) const;
    /// From the live sun: its light over the whole DEM, finer light for a part of it, and their time.
    void setLiveLight(PyramidPtr whole, PyramidPtr detail, UnixTime time);

signals:
    void wasReset();
    void layersChanged(); ///< in any way, loading included
    void extraChanged(const QString& key);
    void demChanged();

    void sceneChanged();

    void layerDoubted(firnlight::LayerId id, const firnlight::Notice& doubt);
    void layerFailed(firnlight::LayerId id);

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
