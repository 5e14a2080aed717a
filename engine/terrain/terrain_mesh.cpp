#include "engine/terrain/terrain_mesh.h"

#include "engine/core/parallel.h"

#include <embree3/rtcore.h>

#include <new>
#include <stdexcept>

namespace firnlight {
namespace {

/// Embree reads vertices 16 bytes at a time, so the fourth number is free for the elevation.
struct Vertex {
    float x = 0.0F, y = 0.0F, z = 0.0F, elevationM = noData;

    [[nodiscard]] Vec3 positionM() const noexcept { return {x, y, z}; }
};

/// The near or the far terrain. Each square between four valid centres is two triangles, which share the diagonal
/// from its top right corner to its bottom left one.
struct Sheet {
    Window window; ///< in its own cells
    int factor = 1;
    Array2D<Vertex> vertices;
    std::vector<std::array<std::uint32_t, 4>> squares;

    [[nodiscard]] bool hasSquare(int col, int row) const noexcept
    {
        return col >= 0 && row >= 0 && col + 1 < window.width && row + 1 < window.height &&
               !std::isnan(vertices(col, row).elevationM + vertices(col + 1, row).elevationM +
                           vertices(col, row + 1).elevationM + vertices(col + 1, row + 1).elevationM);
    }

    /// @param u, v  across and down the square whose top left corner is (col, row)
    [[nodiscard]] SurfacePoint pointOn(int col, int row, double u, double v) const noexcept
    {
        const bool lower = u + v > 1.0;
        const Vertex& corner = lower ? vertices(col + 1, row + 1) : vertices(col, row);
        const Vertex &right = vertices(col + 1, row), &below = vertices(col, row + 1);
        const double toRight = lower ? 1.0 - v : u, toBelow = lower ? 1.0 - u : v;
        const Vec3 a = right.positionM() - corner.positionM(), b = below.positionM() - corner.positionM();
        SurfacePoint point{.positionM = corner.positionM() + a * toRight + b * toBelow,
                           .normal = a.cross(b).unit(),
                           .cell = {(window.col + col + 0.5 + u) * factor, (window.row + row + 0.5 + v) * factor},
                           .elevationM = corner.elevationM + (right.elevationM - corner.elevationM) * toRight +
                                         (below.elevationM - corner.elevationM) * toBelow};
        point.up = upAt(point.positionM);
        if (point.normal.dot(point.up) < 0.0)
            point.normal = point.normal * -1.0;
        return point;
    }

    [[nodiscard]] static Vec3 upAt(const Vec3& positionM) noexcept
    {
        return (positionM + Vec3{0.0, 0.0, earthRadiusM}).unit();
    }
};

void throwOnError(RTCDevice device)
{
    const RTCError error = rtcGetDeviceError(device);
    if (error == RTC_ERROR_OUT_OF_MEMORY)
        throw std::bad_alloc();
    if (error != RTC_ERROR_NONE)
        throw std::runtime_error("The ray tracer Embree failed with error " + std::to_string(error) + ".");
}

} // namespace

struct TerrainMesh::State {
    const Relief& relief;
    GeoPoint origin = placeUnder(relief.dem().geometry().frameAtCentreOf(relief.frame()).up);
    LocalAxes axes{origin};
    std::array<Sheet, 2> sheets; ///< near and far, which are also their numbers in the scene
    std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device{rtcNewDevice(nullptr), rtcReleaseDevice};
    std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> scene{nullptr, rtcReleaseScene};

    [[nodiscard]] Vec3 toMesh(const Vec3& vector) const noexcept
    {
        return {vector.dot(axes.east), vector.dot(axes.north), vector.dot(axes.up)};
    }

    /// A coarse cell can hang over the DEM's edge; its centre is then drawn in.
    [[nodiscard]] CellPoint centreOf(const Sheet& sheet, int col, int row) const noexcept
    {
        const Window bounds = relief.dem().bounds();
        return {std::min((sheet.window.col + col + 0.5) * sheet.factor, bounds.width - 0.5),
                std::min((sheet.window.row + row + 0.5) * sheet.factor, bounds.height - 0.5)};
    }

    void placeVertices(Sheet& sheet, const Grid& elevationsM) const
    {
        const Vec3 originM = earthFixedM(origin);
        sheet.vertices = Array2D<Vertex>(sheet.window.width, sheet.window.height);
        parallelFor(sheet.window.height, [&](int row) {
            for (int col = 0; col < sheet.window.width; ++col)
                if (const float elevationM = elevationsM(col, row); !std::isnan(elevationM)) {
                    const Vec3 up = relief.dem().geometry().frameAt(centreOf(sheet, col, row)).up;
                    const Vec3 at = toMesh(earthFixedM(placeUnder(up)) + up * elevationM - originM);
                    sheet.vertices(col, row) = {float(at.x), float(at.y), float(at.z), elevationM};
                }
        });
    }

    /// @param covered  cells of the DEM that a finer sheet has
    void addSquares(Sheet& sheet, const Window& covered) const
    {
        const auto isCovered = [&](int col, int row) {
            const CellPoint centre = centreOf(sheet, col, row);
            return covered.contains(static_cast<int>(centre.col), static_cast<int>(centre.row));
        };
        const auto width = static_cast<std::uint32_t>(sheet.window.width);
        for (int row = 0; row < sheet.window.height; ++row)
            for (int col = 0; col < sheet.window.width; ++col)
                if (sheet.hasSquare(col, row) && !(isCovered(col, row) && isCovered(col + 1, row + 1))) {
                    const std::uint32_t corner = row * width + col;
                    sheet.squares.push_back({corner, corner + 1, corner + width + 1, corner + width});
                }
    }

    void attach(unsigned number) const
    {
        const Sheet& sheet = sheets[number];
        if (sheet.squares.empty())
            return;
        RTCGeometry geometry = rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_QUAD);
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, &sheet.vertices[0], 0,
                                   sizeof(Vertex), sheet.vertices.size());
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4, sheet.squares.data(), 0,
                                   sizeof(sheet.squares[0]), sheet.squares.size());
        rtcCommitGeometry(geometry);
        rtcAttachGeometryByID(scene.get(), geometry, number);
        rtcReleaseGeometry(geometry);
    }

    /// Starts a few float roundings above the surface, so that a triangle does not shade itself.
    [[nodiscard]] static RTCRay ray(const SurfacePoint& from, const Vec3& direction) noexcept
    {
        const Vec3& at = from.positionM;
        const Vec3 start = at + from.normal * (5e-7 * (std::abs(at.x) + std::abs(at.y) + std::abs(at.z)) + 1e-4);
        return {.org_x = float(start.x),
                .org_y = float(start.y),
                .org_z = float(start.z),
                .dir_x = float(direction.x),
                .dir_y = float(direction.y),
                .dir_z = float(direction.z),
                .tfar = float(shadingReachM),
                .mask = ~0U};
    }
};

TerrainMesh::TerrainMesh(const Relief& relief, const Progress& progress) : m_state(new State{.relief = relief})
{
    State& state = *m_state;
    throwOnError(state.device.get());
    auto& [near, far] = state.sheets;
    near.window = relief.nearWindow();
    state.placeVertices(near, relief.near());
    state.addSquares(near, {});
    if (!relief.far().empty()) {
        far.window = relief.farWindow();
        far.factor = relief.dem().overviewFactor();
        state.placeVertices(far, relief.far());
        state.addSquares(far, near.window);
    }
    progress.advance(0.4);
    state.scene.reset(rtcNewScene(state.device.get()));
    rtcSetSceneFlags(state.scene.get(), RTC_SCENE_FLAG_ROBUST | RTC_SCENE_FLAG_COMPACT);
    state.attach(0);
    state.attach(1);
    rtcCommitScene(state.scene.get());
    throwOnError(state.device.get());
    progress.advance(0.6);
}

TerrainMesh::~TerrainMesh() = default;

Vec3 TerrainMesh::toMesh(const Vec3& earthFixed) const noexcept
{
    return m_state->toMesh(earthFixed);
}

SurfacePoint TerrainMesh::pointOn(int col, int row, double across, double down) const noexcept
{
    const Sheet& near = m_state->sheets[0];
    const int c = col - near.window.col, r = row - near.window.row;
    for (const double v : {down, 1.0 - down})
        for (const double u : {across, 1.0 - across}) {
            const int left = u < 0.5 ? 1 : 0, above = v < 0.5 ? 1 : 0;
            if (near.hasSquare(c - left, r - above))
                return near.pointOn(c - left, r - above, u - 0.5 + left, v - 0.5 + above);
        }
    const Vertex& centre = near.vertices(c, r);
    const Vec3 up = Sheet::upAt(centre.positionM());
    return {centre.positionM(), up, up, {col + 0.5, row + 0.5}, centre.elevationM};
}

std::optional<SurfacePoint> TerrainMesh::landing(const SurfacePoint& from, const Vec3& direction) const noexcept
{
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRayHit trace{.ray = State::ray(from, direction), .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
    rtcIntersect1(m_state->scene.get(), &context, &trace);
    if (trace.hit.geomID == RTC_INVALID_GEOMETRY_ID)
        return std::nullopt;
    const Sheet& sheet = m_state->sheets[trace.hit.geomID];
    const auto corner = static_cast<int>(sheet.squares[trace.hit.primID][0]);
    const SurfacePoint point =
        sheet.pointOn(corner % sheet.window.width, corner / sheet.window.width, trace.hit.u, trace.hit.v);
    return point.normal.dot(direction) < 0.0 ? std::optional(point) : std::nullopt;
}

bool TerrainMesh::isBlocked(const SurfacePoint& from, const Vec3& direction) const noexcept
{
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRay ray = State::ray(from, direction);
    rtcOccluded1(m_state->scene.get(), &context, &ray);
    return ray.tfar < 0.0F;
}

} // namespace firnlight
