#include "ui/files/start_page.h"

#include "ui/common/file_dialogs.h"
#include "ui/common/theme.h"
#include "ui/files/project_keeper.h"
#include "ui/workspace/workspace.h"
#include "widgets/icons.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

/// Ridges before a low sun.
class Banner final : public QWidget {
protected:
    void paintEvent(QPaintEvent* /*event*/) override
    {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        const double w = width(), h = height();
        QLinearGradient sky(0.15 * w, 0.0, 0.9 * w, h);
        sky.setStops(
            {{0.0, QColor(0x1d0f4a)}, {0.45, QColor(0x6d1b6d)}, {0.78, QColor(0xd44e45)}, {1.0, QColor(0xfba23a)}});
        painter.fillRect(rect(), sky);
        QRadialGradient glow(0.8 * w, 0.33 * h, 0.65 * h);
        glow.setStops({{0.0, QColor(255, 250, 215)},
                       {0.13, QColor(255, 244, 190)},
                       {0.14, QColor(255, 205, 110, 150)},
                       {1.0, QColor(255, 160, 70, 0)}});
        painter.fillRect(rect(), glow);
        painter.setPen(Qt::NoPen);
        const std::array colours{QColor(0x7c2568), QColor(0x4c, 0x14, 0x62, 235), QColor(0x1a0d3f)};
        for (std::size_t ridge = 0; ridge < colours.size(); ++ridge) {
            painter.setBrush(colours[ridge]);
            painter.drawPolygon(skyline(static_cast<double>(ridge), w, h));
        }
    }

private:
    static QPolygonF skyline(double ridge, double w, double h)
    {
        QPolygonF points{{w, h}, {0.0, h}};
        for (int i = 0; i <= 400; ++i) {
            const double x = w * i / 400.0;
            double peaks = 0.0; // folded sines give sharp crests and round valleys
            for (int octave = 0; octave < 5; ++octave)
                peaks += (1.0 - std::abs(std::sin(x / h * 1.7 * std::pow(2.13, octave) + 2.4 * ridge + 1.9 * octave))) /
                         std::pow(2.1, octave);
            points << QPointF(x, h * (0.84 + 0.1 * ridge - (0.07 + 0.2 * x / w) * peaks * (1.0 - 0.2 * ridge)));
        }
        return points;
    }
};

/// Keeps the content in a column of readable width.
QVBoxLayout* centredColumn(QWidget& parent)
{
    auto* holder = new QWidget;
    holder->setMaximumWidth(66 * parent.fontMetrics().height());
    auto* row = new QHBoxLayout(&parent);
    row->setContentsMargins(24, 24, 24, 24);
    row->addStretch(1);
    row->addWidget(holder, 1000);
    row->addStretch(1);
    auto* column = new QVBoxLayout(holder);
    column->setContentsMargins({});
    return column;
}

QPushButton* largeButton(const QString& icon, const QString& text)
{
    auto* button = new QPushButton(icon.isEmpty() ? QIcon() : themedIcon(icon), text);
    button->setAccessibleName(QString(text).remove("…").trimmed());
    button->setMinimumHeight(5 * button->fontMetrics().height() / 2);
    return button;
}

} // namespace

StartPage::StartPage(Workspace& workspace)
    : m_workspace(workspace), m_recent(new QVBoxLayout), m_sections(new QVBoxLayout)
{
    setObjectName("start page");
    const int em = fontMetrics().height();
    QPushButton* demo = largeButton({}, "Explore the Demo Valley");
    demo->setDefault(true);
    QPushButton* files = largeButton("open", " Open Files…");
    QPushButton* folder = largeButton("open", " Open a Folder…");
    connect(demo, &QPushButton::clicked, this, [this] { m_workspace.openDemo(); });
    connect(files, &QPushButton::clicked, this, [this] { m_workspace.openFiles(askForFiles(this, "Open", true)); });
    connect(folder, &QPushButton::clicked, this,
            [this] { m_workspace.openFiles(askForFolder(this, "Open a Folder")); });
    auto* start = new QVBoxLayout;
    start->addWidget(headingLabel("Start", 1.2));
    for (QPushButton* button : {demo, files, folder})
        start->addWidget(button);
    start->addWidget(
        noteLabel("Or drop files anywhere: a DEM, a radiation product, station records, outlines or a project."));
    start->addStretch();
    auto* recent = new QVBoxLayout;
    recent->addWidget(headingLabel("Recent projects", 1.2));
    m_recent->setSpacing(0);
    recent->addLayout(m_recent);
    recent->addStretch();

    auto* body = new QWidget;
    auto* columns = new QHBoxLayout;
    columns->setSpacing(3 * em);
    for (QVBoxLayout* column : {start, recent, m_sections}) {
        column->setSpacing(em * 2 / 3);
        columns->addLayout(column, 1);
    }
    m_sections->addStretch();
    centredColumn(*body)->addLayout(columns);

    auto* page = new QWidget;
    auto* layout = new QVBoxLayout(page);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(buildBanner(), 1);
    layout->addWidget(body, 1);
    setWidget(page);
    setWidgetResizable(true);
    setFrameShape(NoFrame);
}

QWidget* StartPage::buildBanner()
{
    auto* banner = new Banner;
    banner->setMinimumHeight(13 * fontMetrics().height());
    banner->setMaximumHeight(24 * fontMetrics().height());
    QPalette onSky;
    onSky.setColor(QPalette::WindowText, Qt::white);
    banner->setPalette(onSky);
    QVBoxLayout* column = centredColumn(*banner);
    QLabel* tagline = headingLabel("Sunlight on every slope of a mountain or glacier", 1.45);
    QFont plain = tagline->font();
    plain.setWeight(QFont::Normal);
    tagline->setFont(plain);
    column->addStretch(1);
    column->addWidget(headingLabel("Firnlight", 4.6));
    column->addWidget(tagline);
    column->addStretch(2);
    return banner;
}

void StartPage::addSection(const QString& title, QWidget* section)
{
    m_sections->insertWidget(m_sections->count() - 1, headingLabel(title, 1.2));
    m_sections->insertWidget(m_sections->count() - 1, section);
}

void StartPage::showEvent(QShowEvent* event)
{
    listRecentProjects();
    QScrollArea::showEvent(event);
}

void StartPage::listRecentProjects()
{
    while (const std::unique_ptr<QLayoutItem> item{m_recent->takeAt(0)})
        item->widget()->deleteLater();
    const int em = fontMetrics().height();
    for (const QString& file : ProjectKeeper::recentFiles().mid(0, 6)) {
        const QFileInfo info(file);
        auto* button = new QToolButton;
        const QString text = info.completeBaseName() + "  ·  " + info.dir().dirName();
        button->setText(" " + fontMetrics().elidedText(text, Qt::ElideRight, 17 * em).replace('&', "&&"));
        button->setIcon(themedIcon("project"));
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        button->setAutoRaise(true);
        button->setToolTip(plainToolTip(file));
        button->setAccessibleName("Open " + info.completeBaseName());
        connect(button, &QToolButton::clicked, this, [this, file] { m_workspace.openFiles({toPath(file)}); });
        m_recent->addWidget(button);
    }
    if (m_recent->count() == 0)
        m_recent->addWidget(noteLabel("Projects that you save will be listed here."));
}

} // namespace firnlight
