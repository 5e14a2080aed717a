#pragma once

#include <QOpenGLWidget>

class vtkRenderer;

namespace firnlight {

/// A VTK renderer inside Qt 6, for which Debian's VTK has no module. It renders only in paintGL(), so call
/// update() after a change. The scene survives a change of OpenGL context, as when a dock floats.
class VtkWidget : public QOpenGLWidget {
public:
    explicit VtkWidget(QWidget* parent = nullptr);
    ~VtkWidget() override;

    /// Whether this display offers OpenGL 3.2. Make no VtkWidget if not, as Qt would then draw no window at all.
    [[nodiscard]] static bool isAvailable();

protected:
    [[nodiscard]] vtkRenderer& renderer() const noexcept;
    /// Whether the processor does the drawing; known after the first frame.
    [[nodiscard]] bool isSoftware() const noexcept;
    void initializeGL() override;
    void paintGL() override;

private:
    void release();

    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
