#pragma once

#include <QImage>

#include <memory>
#include <string>

struct GifFileType;

namespace firnlight {

/// Makes a looping GIF in memory: the one kind of animation that every slide program plays without a codec.
class GifEncoder {
public:
    explicit GifEncoder(QSize size);
    GifEncoder(const GifEncoder&) = delete;
    GifEncoder& operator=(const GifEncoder&) = delete;
    ~GifEncoder();

    /// Each frame has the size given above, and gets its own 256 colours.
    void add(const QImage& frame, int milliseconds);
    /// The file's bytes.
    [[nodiscard]] std::string finish();

private:
    std::string m_bytes;
    GifFileType* m_file = nullptr;
};

} // namespace firnlight
