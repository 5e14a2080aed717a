#include "widgets/terrain/terrain_canvas.h"

#include <QPainter>

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTexture.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>

namespace firnlight {
namespace {

/// An array that reads the values in place; VTK never writes to it.
template <class Array, class T>
vtkSmartPointer<Array> viewOf(const T* values, std::size_t count, int components)
{
    auto array = vtkSmartPointer<Array>::New();
    array->SetNumberOfComponents(components);
    array->SetArray(const_cast<T*>(values), static_cast<vtkIdType>(count), 1);
    return array;
}

vtkSmartPointer<vtkPolyData> polyDataOf(const Triangles& triangles)
{
    auto data = vtkSmartPointer<vtkPolyData>::New();
    if (triangles.corners.empty())
        return data;
    vtkNew<vtkPoints> points;
    points->SetData(viewOf<vtkFloatArray>(triangles.points.data(), triangles.points.size(), 3));
    data->SetPoints(points);
    vtkNew<vtkCellArray> cells;
    cells->SetData(3, viewOf<vtkTypeInt32Array>(triangles.corners.data(), triangles.corners.size(), 1));
    data->SetPolys(cells);
    if (const std::vector<float>& uv = triangles.textureCoordinates; !uv.empty())
        data->GetPointData()->SetTCoords(viewOf<vtkFloatArray>(uv.data(), uv.size(), 2));
    return data;
}

struct Part {
    vtkNew<vtkPolyDataMapper> mapper;
    vtkNew<vtkActor> actor;

    Part()
    {
        mapper->SetInputData(vtkNew<vtkPolyData>());
        mapper->ScalarVisibilityOff();
        actor->SetMapper(mapper);
        actor->ForceOpaqueOn();
        actor->GetProperty()->LightingOff();
    }
};

} // namespace

struct TerrainCanvas::Actors {
    Part surface, draft, walls;
    vtkNew<vtkTexture> texture;
};

TerrainCanvas::TerrainCanvas(QWidget* parent) : VtkWidget(parent), m_actors(std::make_unique<Actors>())
{
    Actors& all = *m_actors;
    for (const Part* part : {&all.surface, &all.draft, &all.walls})
        renderer().AddActor(part->actor);
    all.texture->InterpolateOn();
    all.texture->RepeatOff();
    all.texture->EdgeClampOn();
    all.texture->SetColorModeToDirectScalars();
    all.surface.actor->SetTexture(all.texture);
    all.draft.actor->SetTexture(all.texture);
    vtkProperty& rock = *all.walls.actor->GetProperty();
    rock.LightingOn();
    rock.SetColor(0.56, 0.54, 0.52);
    rock.SetAmbient(0.45);
    rock.SetDiffuse(0.55);
    renderer().GradientBackgroundOn();
    renderer().GetActiveCamera()->SetViewAngle(OrbitCamera::fieldOfViewDeg);
    setDaylight(1.0);
    setDrape({});
}

TerrainCanvas::~TerrainCanvas() = default;

void TerrainCanvas::setMesh(TerrainMeshPtr mesh)
{
    const Triangles none;
    m_actors->surface.mapper->SetInputData(polyDataOf(mesh ? mesh->surface() : none));
    m_actors->draft.mapper->SetInputData(polyDataOf(mesh ? mesh->draft() : none));
    m_actors->walls.mapper->SetInputData(polyDataOf(mesh ? mesh->walls() : none));
    m_mesh = std::move(mesh);
    update();
}

void TerrainCanvas::setDrape(QImage drape)
{
    if (drape.isNull() || drape.format() != QImage::Format_RGBX8888)
        drape = toDrape(drape);
    vtkNew<vtkImageData> image;
    image->SetDimensions(drape.width(), drape.height(), 1);
    image->GetPointData()->SetScalars(viewOf<vtkUnsignedCharArray>(drape.constBits(), drape.sizeInBytes(), 4));
    m_actors->texture->SetInputData(image);
    m_drape = std::move(drape);
    update();
}

void TerrainCanvas::setExaggeration(double factor)
{
    for (const Part* part : {&m_actors->surface, &m_actors->draft, &m_actors->walls})
        part->actor->SetScale(1.0, 1.0, factor);
    update();
}

void TerrainCanvas::setCamera(const OrbitCamera& camera)
{
    const Vec3 eye = camera.eye(), up = camera.up();
    vtkCamera& lens = *renderer().GetActiveCamera();
    lens.SetPosition(eye.x, eye.y, eye.z);
    lens.SetFocalPoint(camera.focus.x, camera.focus.y, camera.focus.z);
    lens.SetViewUp(up.x, up.y, up.z);
    update();
}

void TerrainCanvas::setDaylight(double share)
{
    const auto mix = [share](double night, double day) { return std::lerp(night, day, share); };
    renderer().SetBackground(mix(0.17, 0.88), mix(0.20, 0.92), mix(0.29, 0.96));
    renderer().SetBackground2(mix(0.04, 0.36), mix(0.06, 0.56), mix(0.13, 0.82));
    update();
}

void TerrainCanvas::setMoving(bool moving)
{
    if (std::exchange(m_moving, moving) != moving)
        update();
}

void TerrainCanvas::paintGL()
{
    const bool draft = m_moving && isSoftware();
    m_actors->surface.actor->SetVisibility(!draft);
    m_actors->draft.actor->SetVisibility(draft);
    m_actors->texture->SetMipmap(!draft);
    m_actors->texture->SetMaximumAnisotropicFiltering(isSoftware() ? 1.0F : 8.0F);
    renderer().SetUseFXAA(!draft);
    renderer().ResetCameraClippingRange();
    VtkWidget::paintGL();
}

QImage toDrape(const QImage& map)
{
    const QSize size = map.size().expandedTo({2, 2}).boundedTo({largestDrapeSide, largestDrapeSide});
    QImage drape(size, QImage::Format_RGB32);
    drape.fill(QColor(176, 176, 176));
    QPainter painter(&drape);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(drape.rect(), map);
    painter.end();
    drape.convertTo(QImage::Format_RGBX8888);
    return drape;
}

} // namespace firnlight
