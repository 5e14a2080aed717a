#pragma once

#include "widgets/worker.h"

#include <QElapsedTimer>
#include <QWidget>

class QLabel;
class QProgressBar;

namespace firnlight {

/// For the status bar: what a worker is doing, how long it has left, and Cancel. Hidden while it rests.
class TaskIndicator : public QWidget {
public:
    /// @param noun  for the button's accessible name, "Cancel NOUN"
    TaskIndicator(Worker& worker, const QString& noun);

    void setTitle(const QString& title, std::size_t waiting = 0);
    /// For work that is more than one job.
    void showProgress(double fraction, const QString& activity);

    /// Called before the worker's job is dropped.
    std::function<void()> cancelled = [] {};

private:
    void restart();

    QString m_title, m_waiting;
    QLabel* m_label;
    QProgressBar* m_bar;
    QElapsedTimer m_clock;
};

} // namespace firnlight
