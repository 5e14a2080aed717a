#include "ui/files/file_opener.h"

#include "engine/io/rasters/joined_terrain.h"
#include "ui/common/task_indicator.h"
#include "ui/files/file_sorting.h"
#include "widgets/map/sampling.h"
#include "widgets/text.h"

#include <QInputDialog>
#include <QScopedValueRollback>
#include <QStatusBar>

namespace firnlight {
namespace {

/// Reads the layer, and keeps back its warnings and its failure, for a question that may put them right.
Import tryImport(const ProjectLayer& layer, const Crs& mapCrs, const Progress& progress)
{
    struct Relay {
        Progress outer;
        std::optional<Progress> inner;
        double done = 0.0;
    };
    const auto relay = std::make_shared<Relay>(Relay{progress});
    const std::weak_ptr<Relay> whileLoading = relay;
    const auto advanced = [whileLoading](double fraction, const std::string&) {
        const auto live = whileLoading.lock();
        if (live && live->outer.isCancelled())
            live->inner->cancel();
        else if (live)
            live->outer.advance(fraction - std::exchange(live->done, fraction));
    };
    // A product keeps its Progress, and warns through it of a file that turns out to be broken.
    const auto noticed = [whileLoading, progress](const Notice& notice) {
        if (whileLoading.expired())
            progress.tell(notice);
    };
    relay->inner = Progress({.advanced = advanced, .noticed = noticed});

    Import attempt{.layer = layer};
    try {
        attempt.data = loadLayer(layer, mapCrs, *relay->inner);
    } catch (const BadInput& error) {
        attempt.error = withLabels(error.what());
        attempt.parameter = error.parameter();
    }
    attempt.doubts = doubtsAmong(relay->inner->notices());
    return attempt;
}

QDialog* askForCrs(QWidget& window, const Import& attempt)
{
    auto* dialog = new QInputDialog(&window);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setObjectName("CRS question");
    dialog->setWindowTitle("Where Does It Lie?");
    const QString name = qPath(attempt.layer.files.front().filename());
    dialog->setLabelText(plainToolTip(attempt.layer.options.contains("dem-crs")
                                          ? attempt.error
                                          : name + " does not say which coordinate system it is in.\n"
                                                   "Give its EPSG code, such as EPSG:32632, or a PROJ string:"));
    QObject::connect(dialog, &QInputDialog::textValueSelected, dialog, [attempt](const QString& text) {
        ProjectLayer layer = attempt.layer;
        layer.options["dem-crs"] = {text.trimmed().toStdString()};
        attempt.accept(layer);
    });
    dialog->show();
    return dialog;
}

bool overlaps(const Georef& raster, const Georef& dem)
{
    const Window covered = coveringWindow(dem, dem.bounds(), raster, transformBetween(dem.crs, raster.crs));
    return !covered.within(raster.bounds()).empty();
}

} // namespace

FileOpener::FileOpener(Workspace& workspace, std::function<bool(const Path&)> openProject)
    : m_workspace(workspace), m_document(workspace.document()), m_openProject(std::move(openProject)),
      m_indicator(new TaskIndicator(m_worker, "opening"))
{
    workspace.mainWindow().statusBar()->insertPermanentWidget(1, m_indicator);
    m_indicator->cancelled = [this] { m_steps.clear(); };
    m_document.messages().reportFor(m_worker);
    connect(&m_worker, &Worker::busyChanged, this, &FileOpener::next);
    connect(&m_document, &Document::layersChanged, this, &FileOpener::next, Qt::QueuedConnection);
    connect(&m_document, &Document::wasReset, this, [this] {
        if (m_openingProject)
            return;
        m_steps.clear();
        m_worker.cancel();
    });
}

void FileOpener::next()
{
    if (m_stepping)
        return;
    const QScopedValueRollback stepping(m_stepping, true);
    // Shapes and stations are read in the map's CRS, which a project that is still loading has yet to settle.
    while (!m_steps.empty() && !m_worker.isBusy() && !m_awaitingCrs && !m_document.isLoading()) {
        const Step step = std::move(m_steps.front());
        m_steps.pop_front();
        if (const std::optional<Notice> failure = failureOf(step))
            m_document.messages().tell(*failure);
    }
}

void FileOpener::open(const std::vector<Path>& paths)
{
    if (!paths.empty())
        m_steps.emplace_back([this, paths] { sort(paths, false); });
    m_awaitingCrs = false; // a question that was left open must not hold up later files
    next();
}

void FileOpener::openResults(const std::vector<Path>& files, std::function<void()> done)
{
    if (!files.empty())
        m_steps.emplace_back([this, files] { sort(files, true); });
    m_steps.push_back(std::move(done));
    m_awaitingCrs = false;
    next();
}

void FileOpener::sort(const std::vector<Path>& paths, bool areResults)
{
    m_indicator->setTitle("Opening " + qPath(paths.front().filename()));
    m_worker.run([paths](const Progress& progress) { return sortFiles(paths, progress); },
                 [this, areResults, main = paths.front()](SortedFiles sorted) {
                     const QScopedValueRollback opening(m_openingProject, true);
                     if (!sorted.project.empty() && !m_openProject(sorted.project))
                         return;
                     for (const std::string& problem : sorted.problems)
                         m_document.messages().say({Message::Level::Error, qText(problem)});
                     for (const Path& scene : sorted.scenes)
                         m_document.messages().say(
                             {Message::Level::Warning,
                              qPath(scene.filename()) + " is a Sentinel-2 scene. The Snapshot tool maps its light.",
                              "Snapshot…", [this, scene] {
                                  m_workspace.openTool("snapshot", {{"scene", {scene.string()}}});
                              }});
                     for (const ToolResult& result : sorted.results)
                         m_steps.emplace_front([this, result] { foundResult(result); });
                     // The main result is added last, so that it lies on top.
                     const auto isMain = [&](const ProjectLayer& layer) { return layer.files.front() == main; };
                     std::stable_partition(sorted.layers.begin(), sorted.layers.end(),
                                           [&](const ProjectLayer& layer) { return !areResults || !isMain(layer); });
                     for (auto layer = sorted.layers.rbegin(); layer != sorted.layers.rend(); ++layer) {
                         if (areResults)
                             layer->visible = isMain(*layer) || !Layer{*layer}.isGridded();
                         m_steps.emplace_front([this, settings = *layer, areResults] { load(settings, !areResults); });
                     }
                 });
}

void FileOpener::load(const ProjectLayer& layer, bool mayAsk)
{
    for (const Layer& present : m_document.layers())
        if (present.files == layer.files && present.kind == layer.kind)
            return m_document.reloadLayer(present.id);
    m_indicator->setTitle("Opening " + qPath(layer.files.front().filename()));
    const std::shared_ptr<const Dem> dem = m_document.dem();
    m_worker.run(
        [layer, dem, crs = m_document.crs()](const Progress& progress) {
            Import attempt = tryImport(layer, crs, progress);
            if (const LayerDataPtr& data = attempt.data; data && (data->raster || data->product)) {
                const Georef& grid = data->raster ? data->raster->georef() : data->product->georef();
                if (dem && !data->dem && !(data->product && data->product->circlesTheGlobe()) &&
                    !overlaps(grid, dem->georef()))
                    attempt.doubts.push_back(
                        {Level::Doubt, "off-dem",
                         layer.files.front().string() + " lies outside the DEM. Zoom to Layer shows where."});
            }
            return attempt;
        },
        [this, mayAsk, crs = m_document.crs()](Import attempt) {
            if (attempt.data && attempt.data->shapes && crs.wkt() != m_document.crs().wkt())
                return load(attempt.layer, mayAsk);
            loaded(std::move(attempt), mayAsk);
        });
}

void FileOpener::loaded(Import attempt, bool mayAsk)
{
    const LayerKind kind = attempt.layer.kind;
    attempt.accept = [self = QPointer(this)](const ProjectLayer& answered) {
        if (self) {
            self->m_steps.emplace_front([self, answered] { self->load(answered, false); });
            self->next();
        }
    };
    if (m_workspace.isInteractive() && mayAsk && hasQuestion(kind) && m_questions.at(kind)(attempt))
        return;
    if (m_workspace.isInteractive() && attempt.parameter == "dem-crs") {
        // The next files may need this one, and their own questions would cover this one.
        m_awaitingCrs = true;
        const auto goOn = [this] {
            m_awaitingCrs = false;
            next();
        };
        connect(askForCrs(m_workspace.mainWindow(), attempt), &QDialog::finished, this, goOn, Qt::QueuedConnection);
        return;
    }
    if (kind == LayerKind::Stations && !mayAsk) // the dialog has just shown those that a field can settle
        std::erase_if(attempt.doubts, [](const Notice& doubt) { return !doubt.parameter.empty(); });
    for (const Notice& doubt : attempt.doubts)
        m_document.messages().tell(doubt);
    if (attempt.data)
        add(attempt.layer, attempt.data);
    else
        m_document.messages().say({Message::Level::Error, attempt.error});
}

void FileOpener::add(ProjectLayer layer, const LayerDataPtr& data)
{
    const Path folder = layer.files.front().parent_path().filename();
    if (layer.kind == LayerKind::Raster && !data->quantity.empty() && !data->title.empty())
        layer.name = data->title;
    if (layer.kind == LayerKind::Series)
        layer.name =
            (data->quantity == "dssr" ? "Radiation" : data->title.substr(0, data->title.find(','))) + " through time";
    if (std::ranges::count(m_document.layers(), layer.name, &Layer::name) > 0)
        layer.name += " (" + folder.string() + ")";
    if (layer.kind == LayerKind::Product && data->canBeSky && m_document.sky().skyLayer() == 0)
        layer.extra["is_sky"] = true;
    const bool isSecondDem = layer.kind == LayerKind::Dem && m_document.dem();
    const LayerId id = m_document.addLayer(layer, data);
    if (!isSecondDem)
        return;
    const QString added = qText(layer.name), terrain = qText(m_document.demLayer()->name);
    const auto useAsTerrain = [this, id] { m_document.moveLayer(id, std::numeric_limits<int>::max()); };
    if (surrounds(*data->dem, *m_document.dem()))
        m_document.messages().say(
            {Message::Level::Success,
             QString("%1 lies around %2, so runs take it as their surroundings, which cast shadows.")
                 .arg(added, terrain)});
    else if (surrounds(*m_document.dem(), *data->dem))
        m_document.messages().say(
            {Message::Level::Warning,
             QString("%1 lies within %2. Runs can map %1, with the shadows that %2 casts from around it.")
                 .arg(added, terrain),
             "Map It, with Surroundings", useAsTerrain});
    else
        m_document.messages().say({Message::Level::Warning,
                                   QString("%1 was added, but shadows and runs still use %2.").arg(added, terrain),
                                   "Use as the Terrain", useAsTerrain});
}

void FileOpener::askAgain(LayerId id)
{
    const Layer* layer = m_document.layer(id);
    if (layer == nullptr || !hasQuestion(layer->kind))
        return;
    const auto accept = [document = QPointer(&m_document), id](const ProjectLayer& answered) {
        if (document)
            document->changeLayer(id, "Change Import Settings",
                                  [&](ProjectLayer& changed) { changed.options = answered.options; });
    };
    m_questions.at(layer->kind)(
        {.layer = *layer, .data = layer->data, .error = layer->problem, .requested = true, .accept = accept});
}

} // namespace firnlight
