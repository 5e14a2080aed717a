#include "widgets/terrain/vtk_widget.h"

#include <QGuiApplication>
#include <QOpenGLContext>
#include <QOpenGLFunctions>

#include <vtkCommand.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkNew.h>
#include <vtkOpenGLState.h>
#include <vtkRenderer.h>

namespace firnlight {
namespace {

QSurfaceFormat coreFormat()
{
    QSurfaceFormat format = QSurfaceFormat::defaultFormat();
    format.setRenderableType(QSurfaceFormat::OpenGL);
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    format.setSamples(0);
    return format;
}

} // namespace

struct VtkWidget::State {
    VtkWidget* widget = nullptr;
    vtkNew<vtkGenericOpenGLRenderWindow> window;
    vtkNew<vtkRenderer> renderer;
    QMetaObject::Connection contextWatch;
    bool software = false;

    [[nodiscard]] bool isCurrent() const
    {
        return widget->context() && QOpenGLContext::currentContext() == widget->context();
    }
    /// The generic window does not know whose context it draws in.
    void answer(vtkObject*, unsigned long event, void* reply)
    {
        if (event == vtkCommand::WindowIsCurrentEvent)
            *static_cast<bool*>(reply) = isCurrent();
        else if (!isCurrent())
            widget->makeCurrent();
    }
};

VtkWidget::VtkWidget(QWidget* parent) : QOpenGLWidget(parent), m_state(std::make_unique<State>())
{
    setFormat(coreFormat());
    m_state->widget = this;
    vtkGenericOpenGLRenderWindow& window = *m_state->window;
    window.SetReadyForRendering(false);
    window.SetFrameBlitModeToBlitToCurrent();
    window.SetMultiSamples(0);
    window.AddRenderer(m_state->renderer);
    for (const auto event : {vtkCommand::WindowMakeCurrentEvent, vtkCommand::WindowIsCurrentEvent})
        window.AddObserver(event, m_state.get(), &State::answer);
}

VtkWidget::~VtkWidget()
{
    release();
    m_state->window->RemoveAllObservers();
}

bool VtkWidget::isAvailable()
{
    // VTK 9.1 loads OpenGL through GLEW, which needs GLX.
    if (QGuiApplication::platformName() != "xcb")
        return false;
    QOpenGLContext context;
    context.setFormat(coreFormat());
    return context.create() && !context.isOpenGLES() && context.format().version() >= qMakePair(3, 2);
}

vtkRenderer& VtkWidget::renderer() const noexcept
{
    return *m_state->renderer;
}

bool VtkWidget::isSoftware() const noexcept
{
    return m_state->software;
}

void VtkWidget::initializeGL()
{
    const QByteArray driver(reinterpret_cast<const char*>(context()->functions()->glGetString(GL_RENDERER)));
    m_state->software = driver.contains("llvmpipe") || driver.contains("softpipe");
    m_state->window->SetReadyForRendering(true);
    m_state->window->InitializeFromCurrentContext();
    m_state->window->OpenGLInit();
    m_state->contextWatch = connect(
        context(), &QOpenGLContext::aboutToBeDestroyed, this, [this] { release(); }, Qt::DirectConnection);
}

void VtkWidget::paintGL()
{
    vtkGenericOpenGLRenderWindow& window = *m_state->window;
    if (!window.GetReadyForRendering())
        return;
    const QSize pixels = size() * devicePixelRatioF();
    window.SetSize(pixels.width(), pixels.height());
    window.SetDPI(qRound(72.0 * devicePixelRatioF()));
    window.GetState()->Reset();
    window.GetState()->Push();
    window.GetState()->vtkglDepthFunc(GL_LEQUAL);
    window.Render();
    window.GetState()->Pop();

    // VTK leaves the background's alpha at 0, through which the window would show.
    QOpenGLFunctions& gl = *context()->functions();
    gl.glBindFramebuffer(GL_FRAMEBUFFER, defaultFramebufferObject());
    gl.glDisable(GL_SCISSOR_TEST);
    gl.glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
    gl.glClearColor(0.0F, 0.0F, 0.0F, 1.0F);
    gl.glClear(GL_COLOR_BUFFER_BIT);
    gl.glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

void VtkWidget::release()
{
    if (!disconnect(m_state->contextWatch))
        return;
    makeCurrent();
    m_state->window->Finalize();
    m_state->window->SetReadyForRendering(false);
    doneCurrent();
}

} // namespace firnlight
