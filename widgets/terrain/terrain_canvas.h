#pragma once

#include "widgets/terrain/orbit_camera.h"
#include "widgets/terrain/terrain_mesh.h"
#include "widgets/terrain/vtk_widget.h"

namespace firnlight {

/// What VTK draws of the terrain view: the draped block and the sky.
class TerrainCanvas : public VtkWidget {
public:
    explicit TerrainCanvas(QWidget* parent = nullptr);
    ~TerrainCanvas() override;

    /// Null shows the sky alone.
    void setMesh(TerrainMeshPtr mesh);
    /// As from toDrape(), and over the DEM's whole extent. It is shown unlit, so it matches its legend.
    void setDrape(QImage drape);
    void setExaggeration(double factor);
    void setCamera(const OrbitCamera& camera);
    /// 1 by day and 0 by night.
    void setDaylight(double share);
    /// While things move, software OpenGL draws fewer triangles and leaves edges rough.
    void setMoving(bool moving);

protected:
    void paintGL() override;

private:
    struct Actors;
    std::unique_ptr<Actors> m_actors;
    TerrainMeshPtr m_mesh; ///< VTK reads this and the drape in place
    QImage m_drape;
    bool m_moving = false;
};

/// The longest side that a drape may have; every OpenGL 3.2 driver in use takes it unresampled.
inline constexpr int largestDrapeSide = 4096;

/// A map as opaque RGBA bytes, grey where it has no value; for any thread. Partly transparent texels would move
/// the whole terrain into VTK's slow translucent pass.
[[nodiscard]] QImage toDrape(const QImage& map);

} // namespace firnlight
