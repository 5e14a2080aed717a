#include "widgets/worker.h"

#include "engine/core/error.h"
#include "widgets/text.h"

#include <QCoreApplication>
#include <QPointer>
#include <QThreadPool>
#include <QTimer>

#include <atomic>
#include <list>

namespace firnlight {
namespace {

// Both belong to the GUI thread.
int busyWorkers = 0;
std::list<Progress> runningJobs;

std::atomic<int> jobsOnThreads = 0;

/// Not one thread for each core: a frame must never queue behind a long run. The threads never end, since Qt does
/// not wait for GDAL's per-thread clean-up, which would then race with the program's exit.
QThreadPool& pool()
{
    static QThreadPool* const threads = [] {
        auto* made = new QThreadPool;
        made->setExpiryTimeout(-1);
        made->setMaxThreadCount(64);
        return made;
    }();
    return *threads;
}

void onGuiThread(std::function<void()> call)
{
    QMetaObject::invokeMethod(qApp, std::move(call), Qt::QueuedConnection);
}

/// A Progress whose news arrives as the worker's signals.
Progress progressFor(const QPointer<Worker>& worker)
{
    const auto advanced = [worker, last = std::chrono::steady_clock::now()](double fraction,
                                                                            const std::string& activity) mutable {
        const auto now = std::chrono::steady_clock::now();
        if (now - last < std::chrono::milliseconds(80))
            return;
        last = now;
        onGuiThread([worker, fraction, activity] {
            if (worker && worker->isBusy())
                emit worker->advanced(fraction, qText(activity));
        });
    };
    const auto noticed = [worker](const Notice& notice) {
        onGuiThread([worker, notice] {
            if (worker && notice.level == Level::Doubt)
                emit worker->doubted(notice);
        });
    };
    return Progress({.advanced = advanced, .noticed = noticed});
}

} // namespace

std::optional<Notice> failureOf(const std::function<void()>& action) noexcept
{
    try {
        action();
    } catch (const Cancelled&) {
        return std::nullopt;
    } catch (const BadInput& error) {
        return error.notice();
    } catch (const std::bad_alloc&) {
        return Notice{Level::Error, "out-of-memory",
                      "There is not enough memory for this. Close other programs, or work at a coarser resolution."};
    } catch (const std::exception& error) {
        return Notice{Level::Error, "internal", std::string("Firnlight met an unexpected fault: ") + error.what()};
    }
    return std::nullopt;
}

struct Worker::State {
    Stale stale = Stale::Cancel;
    Job waiting;
    std::optional<Progress> running;
    QTimer delay;
    bool busy = false;
};

Worker::Worker(QObject* parent, Stale stale) : QObject(parent), m_state(std::make_unique<State>())
{
    m_state->stale = stale;
    m_state->delay.setSingleShot(true);
    connect(&m_state->delay, &QTimer::timeout, this, &Worker::startNext);
}

Worker::~Worker()
{
    if (m_state->running)
        m_state->running->cancel();
    busyWorkers -= m_state->busy ? 1 : 0;
}

void Worker::submit(Job job, int delayMs)
{
    m_state->waiting = std::move(job);
    if (m_state->running && m_state->stale == Stale::Cancel)
        m_state->running->cancel();
    if (delayMs > 0)
        m_state->delay.start(delayMs);
    else
        m_state->delay.stop();
    startNext();
}

void Worker::startNext()
{
    if (m_state->running || !m_state->waiting || m_state->delay.isActive())
        return noteBusy();
    const QPointer<Worker> self(this);
    const Progress progress = progressFor(self);
    m_state->running = progress;
    const auto entry = runningJobs.insert(runningJobs.end(), progress);

    ++jobsOnThreads;
    pool().start([self, progress, entry, job = std::exchange(m_state->waiting, {})]() mutable {
        Delivery delivery;
        std::optional<Notice> failure = failureOf([&] { delivery = job(progress); });
        job = {};
        onGuiThread([self, progress, entry, failure, delivery = std::move(delivery)]() mutable {
            runningJobs.erase(entry);
            if (self)
                self->m_state->running.reset();
            const bool isWanted = !progress.isCancelled();
            if (self && delivery && isWanted)
                failure = failureOf(delivery);
            if (self && failure && isWanted)
                emit self->failed(*failure);
            if (self)
                self->startNext();
        });
        --jobsOnThreads;
        jobsOnThreads.notify_all();
    });
    noteBusy();
}

void Worker::noteBusy()
{
    const bool busy = m_state->running || m_state->waiting;
    if (std::exchange(m_state->busy, busy) == busy)
        return;
    busyWorkers += busy ? 1 : -1;
    emit busyChanged(busy);
}

void Worker::cancel()
{
    m_state->waiting = {};
    m_state->delay.stop();
    if (m_state->running)
        m_state->running->cancel();
    noteBusy();
}

bool Worker::isBusy() const noexcept
{
    return m_state->busy;
}

bool Worker::allIdle() noexcept
{
    return busyWorkers == 0 && runningJobs.empty();
}

int Worker::busyCount() noexcept
{
    return busyWorkers;
}

void Worker::stopAll()
{
    for (const Progress& job : runningJobs)
        job.cancel();
    for (int count = jobsOnThreads; count > 0; count = jobsOnThreads)
        jobsOnThreads.wait(count);
}

} // namespace firnlight
