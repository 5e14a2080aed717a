#include "ui/common/task_indicator.h"

#include "widgets/text.h"

#include <QProgressBar>

namespace firnlight {
namespace {

QString timeLeftText(double seconds)
{
    if (seconds < 90.0)
        return QString("%1 s left").arg(std::ceil(seconds));
    if (seconds < 5400.0)
        return QString("%1 min left").arg(std::ceil(seconds / 60.0));
    return QString("%1 h left").arg(seconds / 3600.0, 0, 'f', 1);
}

} // namespace

TaskIndicator::TaskIndicator(Worker& worker, const QString& noun) : m_label(new QLabel), m_bar(new QProgressBar)
{
    m_label->setTextFormat(Qt::PlainText);
    m_bar->setAccessibleName("Progress of " + noun);
    m_bar->setTextVisible(false);
    m_bar->setRange(0, 1000);
    m_bar->setFixedSize(8 * fontMetrics().height(), fontMetrics().height() * 2 / 3);
    auto* cancel = new QToolButton;
    cancel->setText("Cancel");
    cancel->setAccessibleName("Cancel " + noun);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(0, 0, 8, 0);
    for (QWidget* part : std::initializer_list<QWidget*>{m_label, m_bar, cancel})
        layout->addWidget(part);
    hide();

    connect(cancel, &QToolButton::clicked, this, [this, &worker, cancel] {
        cancel->setEnabled(false);
        cancelled();
        worker.cancel();
    });
    connect(&worker, &Worker::advanced, this, &TaskIndicator::showProgress);
    connect(&worker, &Worker::busyChanged, this, [this, &worker, cancel] {
        cancel->setEnabled(true);
        setVisible(worker.isBusy());
        restart();
    });
}

void TaskIndicator::restart()
{
    m_clock.start();
    showProgress(0.0, {});
}

void TaskIndicator::setTitle(const QString& title, std::size_t waiting)
{
    m_title = fontMetrics().elidedText(title, Qt::ElideMiddle, 14 * fontMetrics().height());
    m_waiting = waiting > 0 ? QString(", %1 waiting").arg(waiting) : QString();
    showProgress(m_bar->value() / 1000.0, {});
}

void TaskIndicator::showProgress(double fraction, const QString& activity)
{
    const double seconds = m_clock.isValid() ? static_cast<double>(m_clock.elapsed()) / 1000.0 : 0.0;
    const bool canTell = fraction > 0.0 && fraction < 1.0 && seconds > (fraction > 0.01 ? 1.0 : 3.0);
    m_label->setText(m_title + (canTell ? ", " + timeLeftText(seconds * (1.0 - fraction) / fraction) : "") + m_waiting);
    m_bar->setValue(static_cast<int>(1000.0 * fraction));
    setToolTip(activity.isEmpty() ? activity : plainToolTip(activity));
}

} // namespace firnlight
