#pragma once

#include "ui/placement/placement_figures.h"
#include "ui/workspace/workspace.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QPushButton;
class QTabWidget;
class QTextBrowser;

namespace firnlight {

class ChartView;
class TrialStations;

/// The picked station's sky, days and findings, which follow it as it is dragged.
class PlacementPanel : public QWidget {
    Q_OBJECT
public:
    explicit PlacementPanel(Workspace& workspace);

    /// Brings up the panel and both views, with the first station picked if none is.
    void open();
    /// The next click on the map drops a trial station.
    void askForTrial();
    [[nodiscard]] QSize sizeHint() const override;

protected:
    void showEvent(QShowEvent* event) override;

private:
    void layOut();
    void listStations();
    void choose(int index);
    void study();
    void present(Placement placement);
    void goToRecord();
    void drawFigures();
    void followTime();

    Workspace& m_workspace;
    Document& m_document;
    TrialStations* m_trials;
    Worker* m_worker;
    std::shared_ptr<PlacementStudy> m_study = std::make_shared<PlacementStudy>();
    std::optional<Placement> m_placement;
    Date m_drawnDay;
    bool m_wantsClearDay = false; ///< the next result moves the time into the record, if it lies outside

    QComboBox* m_stations;
    QPushButton* m_undoMove;
    QLabel* m_position;
    QCheckBox* m_correctClock;
    SkyDomeView* m_dome;
    ChartView* m_skyline;
    QTextBrowser* m_findings;
    QTabWidget* m_tabs;
    std::array<DayHourView*, 3> m_days; ///< by DayHourKind
    ChartView* m_day;
};

} // namespace firnlight
