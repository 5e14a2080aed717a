#include "engine/io/results/series_file.h"

#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "engine/io/results/netcdf_writer.h"

#include <fmt/format.h>
#include <hdf5.h>
#include <libdeflate.h>

#include <deque>
#include <fstream>

// libnetcdf compresses on one thread, at a tenth of the speed at which maps are made. So chunks are compressed
// here, in parallel, exactly as HDF5's shuffle and deflate filters would, and handed to HDF5 as they are.
namespace firnlight {
namespace {

constexpr int formatVersion = 1;
constexpr int chunkSide = 256;

struct PieceHeader {
    std::uint32_t index = 0, variable = 0;
    Window cells;
    std::uint32_t bytes = 0;
    std::uint32_t isChunk = 0; ///< else it is only a part of one, and holds just its own cells
};

Window chunkAt(const Window& cells, const Window& seriesSize)
{
    return {cells.col / chunkSide * chunkSide, cells.row / chunkSide * chunkSide, std::min(chunkSide, seriesSize.width),
            std::min(chunkSide, seriesSize.height)};
}

std::string pack(const Grid& values)
{
    thread_local const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(1), &libdeflate_free_compressor);
    const auto bytes = std::as_bytes(values.values());
    std::vector<std::byte> shuffled(bytes.size());
    for (std::size_t i = 0; i < values.size(); ++i)
        for (std::size_t byte = 0; byte < sizeof(float); ++byte)
            shuffled[byte * values.size() + i] = bytes[i * sizeof(float) + byte];
    std::string packed(libdeflate_zlib_compress_bound(compressor.get(), shuffled.size()), '\0');
    packed.resize(
        libdeflate_zlib_compress(compressor.get(), shuffled.data(), shuffled.size(), packed.data(), packed.size()));
    return packed;
}

bool unpack(const std::string& packed, Grid& values)
{
    thread_local const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor(
        libdeflate_alloc_decompressor(), &libdeflate_free_decompressor);
    const auto bytes = std::as_writable_bytes(values.values());
    std::vector<std::byte> shuffled(bytes.size());
    if (libdeflate_zlib_decompress(decompressor.get(), packed.data(), packed.size(), shuffled.data(), shuffled.size(),
                                   nullptr) != LIBDEFLATE_SUCCESS)
        return false;
    for (std::size_t i = 0; i < values.size(); ++i)
        for (std::size_t byte = 0; byte < sizeof(float); ++byte)
            bytes[i * sizeof(float) + byte] = shuffled[byte * values.size() + i];
    return true;
}

const Path& cutTo(const Path& path, std::uintmax_t bytes)
{
    std::error_code error;
    if (std::filesystem::resize_file(path, bytes, error); error && bytes > 0)
        throwCannotWrite(path, error.message());
    return path;
}

/// Everything but the maps themselves.
void writeSkeleton(const Path& path, const SeriesLayout& layout)
{
    NetcdfWriter file(path,
                      {{"title", layout.variables.front().title}, {"firnlight_format", std::to_string(formatVersion)}});
    for (std::size_t variable = 0; variable < layout.variables.size(); ++variable) {
        const MapInfo& info = layout.variables[variable];
        const bool isTotal = info.average == Average::Total || info.quantity == "melt";
        NetcdfWriter::Attributes attributes{
            {"long_name", info.title},
            {"units", info.unit.ends_with("/m2") ? info.unit.substr(0, info.unit.size() - 3) + " m-2"
                      : info.unit.empty()        ? "1"
                                                 : info.unit},
            {"cell_methods", isTotal                                ? "time: sum"
                             : layout.intervals.front().isInstant() ? "time: point"
                             : info.average == Average::Daytime
                                 ? "time: mean (comment: over daytime only, from sunrise to sunset)"
                                 : "time: mean"},
            {"comment", "On each cell's own sloping area."}};
        if (layout.isFixed(variable))
            attributes.resize(2); // its name and unit
        if (const std::string name = quantityNamed(info.quantity).cfName; !name.empty())
            attributes.emplace_back("standard_name", isTotal ? "integral_wrt_time_of_" + name : name);
        file.defineMaps(info.quantity.c_str(), layout.georef,
                        layout.isFixed(variable) ? std::span<const Interval>() : layout.intervals,
                        chunkAt({}, layout.georef.bounds()), attributes);
    }
    if (!layout.coverage.empty())
        file.addAlongTime("coverage", layout.coverage,
                          {{"long_name", "Share of the daylight that had data"}, {"units", "1"}});
    file.close();
}

/// Calls `take` for each piece of the spools; if it returns false, or a piece is cut short, so does this.
bool forEachPiece(std::span<const Path> spools, const std::function<bool(const PieceHeader&, const std::string&)>& take)
{
    std::string packed;
    for (const Path& spool : spools) {
        std::ifstream in(spool, std::ios::binary);
        for (PieceHeader header; in.read(reinterpret_cast<char*>(&header), sizeof header);) {
            packed.resize(header.bytes);
            if (!in.read(packed.data(), header.bytes) || !take(header, packed))
                return false;
        }
    }
    return true;
}

/// Keeps the pieces packed, so that a long series takes no more memory than its file would take on a disk.
class PackedSeries final : public MapSeries {
public:
    PackedSeries(const SeriesLayout& layout, std::span<const Path> spools)
    {
        m_layout = layout;
        const auto keep = [this](const PieceHeader& header, const std::string& packed) {
            m_pieces[{header.variable, header.index}].emplace_back(header, packed);
            return true;
        };
        if (!forEachPiece(spools, keep))
            throwCannotWrite(spools.front(), "a piece of the series is cut short");
    }

    Grid readOf(std::size_t variable, std::size_t index, const Window& window) const override
    {
        Grid values(window.width, window.height, noData);
        const auto pieces = m_pieces.find({variable, m_layout.isFixed(variable) ? 0 : index});
        for (const auto& [header, packed] : pieces == m_pieces.end() ? std::span<const Piece>() : pieces->second) {
            const Window cells = header.isChunk ? chunkAt(header.cells, georef().bounds()) : header.cells;
            if (cells.within(window).empty())
                continue;
            if (Grid piece(cells.width, cells.height); unpack(packed, piece))
                values.paste(piece, cells.col - window.col, cells.row - window.row);
        }
        return values;
    }

private:
    using Piece = std::pair<PieceHeader, std::string>;
    std::map<std::pair<std::size_t, std::size_t>, std::vector<Piece>> m_pieces;
};

/// An HDF5 object that closes itself.
struct Handle {
    hid_t id;
    herr_t (*closer)(hid_t);

    Handle(hid_t opened, herr_t (*closing)(hid_t)) : id(opened), closer(closing) {}
    Handle(const Handle&) = delete;
    ~Handle() { close(); }
    bool close()
    {
        const NetcdfLock lock;
        return id >= 0 && closer(std::exchange(id, -1)) >= 0;
    }
};

bool storePiece(hid_t maps, const PieceHeader& header, const std::string& packed, bool isFixed)
{
    const std::array<hsize_t, 3> start{header.index, hsize_t(header.cells.row), hsize_t(header.cells.col)};
    const std::size_t first = isFixed ? 1 : 0; // it has no axis of time
    if (header.isChunk)
        return H5Dwrite_chunk(maps, H5P_DEFAULT, 0, &start[first], packed.size(), packed.data()) >= 0;
    const std::array<hsize_t, 3> count{1, hsize_t(header.cells.height), hsize_t(header.cells.width)};
    Grid values(header.cells.width, header.cells.height);
    const Handle inMemory(H5Screate_simple(3, count.data(), nullptr), H5Sclose), inFile(H5Dget_space(maps), H5Sclose);
    return unpack(packed, values) &&
           H5Sselect_hyperslab(inFile.id, H5S_SELECT_SET, &start[first], nullptr, &count[first], nullptr) >= 0 &&
           H5Dwrite(maps, H5T_NATIVE_FLOAT, inMemory.id, inFile.id, H5P_DEFAULT, values.row(0)) >= 0;
}

} // namespace

void SeriesLayout::coverWith(const std::vector<float>& part)
{
    const auto isEmpty = [](const std::vector<float>& shares) {
        return std::ranges::none_of(shares, [](float share) { return share > 0.0F; });
    };
    if (isEmpty(coverage) || coverage.size() != part.size())
        coverage = part;
    else if (!isEmpty(part))
        std::ranges::transform(coverage, part, coverage.begin(), std::ranges::min);
}

SeriesSpool::SeriesSpool(const Path& path, const Window& seriesSize, std::uintmax_t keepBytes)
    : m_seriesSize(seriesSize), m_bytes(keepBytes), m_file(cutTo(path, keepBytes), true)
{
}

void SeriesSpool::add(std::size_t index, const Grid& values, int col, int row, std::size_t variable)
{
    const Window covered{col, row, values.width(), values.height()};
    const std::vector<Window> pieces = covered.cut(chunkSide, chunkSide);
    std::vector<PieceHeader> headers(pieces.size());
    std::vector<std::string> packed(pieces.size());
    parallelFor(int(pieces.size()), [&](int i) {
        const Window chunk = chunkAt(pieces[i], m_seriesSize);
        const bool isChunk = chunk.within(m_seriesSize) == pieces[i];
        packed[i] = pack(values.crop((isChunk ? chunk : pieces[i]).relativeTo(covered), noData));
        headers[i] = {std::uint32_t(index), std::uint32_t(variable), pieces[i], std::uint32_t(packed[i].size()),
                      isChunk};
    });
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        m_file.write({reinterpret_cast<const char*>(&headers[i]), sizeof(PieceHeader)});
        m_file.write(packed[i]);
        m_bytes += sizeof(PieceHeader) + packed[i].size();
    }
    m_file.flush();
}

void writeSeries(const Path& path, const SeriesLayout& layout, std::span<const Path> spools, const Progress& progress)
{
    double allBytes = 0.0;
    for (const Path& spool : spools)
        allBytes += double(std::filesystem::file_size(spool));
    if (allBytes > double(std::filesystem::space(path.parent_path()).available))
        throwCannotWrite(path, fmt::format("it needs {:.0f} MB, which the disk lacks", std::ceil(allBytes / 1e6)));

    writeSkeleton(path, layout);
    std::optional<NetcdfLock> lock(std::in_place);
    Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT), H5Fclose);
    std::deque<Handle> variables;
    for (const MapInfo& info : layout.variables)
        variables.emplace_back(H5Dopen2(file.id, info.quantity.c_str(), H5P_DEFAULT), H5Dclose);
    lock.reset(); // lets the window read its own files meanwhile
    const auto store = [&](const PieceHeader& header, const std::string& packed) {
        progress.advance(header.bytes / allBytes);
        const NetcdfLock forPiece;
        return storePiece(variables.at(header.variable).id, header, packed, layout.isFixed(header.variable));
    };
    if (!forEachPiece(spools, store))
        throwCannotWrite(path, "a piece of the series could not be stored");
    if (!std::ranges::all_of(variables, &Handle::close) || !file.close())
        throwCannotWrite(path, "it could not be completed");
}

std::shared_ptr<const MapSeries> seriesInMemory(const SeriesLayout& layout, std::span<const Path> spools)
{
    return std::make_shared<PackedSeries>(layout, spools);
}

} // namespace firnlight
