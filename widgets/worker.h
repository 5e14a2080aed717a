#pragma once

#include "engine/core/progress.h"

#include <QObject>

#include <functional>
#include <memory>
#include <optional>

namespace firnlight {

/// Calls `action`. Returns what it threw, as an error; being cancelled is none.
[[nodiscard]] std::optional<Notice> failureOf(const std::function<void()>& action) noexcept;

/// Does one job at a time off the GUI thread, and keeps only the newest of those that wait.
///
/// A job can outlive its worker, so it must own what it uses: capture values and shared pointers, never `this`.
/// Jobs of one worker never overlap, so they may share an object that is not thread-safe.
class Worker : public QObject {
    Q_OBJECT
public:
    /// What a new job does to the one that is running.
    enum class Stale {
        Cancel, ///< stops it and drops its result
        Finish, ///< lets it finish and deliver, so that a drag shows frames all the way
    };

    explicit Worker(QObject* parent = nullptr, Stale stale = Stale::Cancel);
    ~Worker() override;

    /// Calls `work(progress)` on another thread, and then `done(result)` on this one, unless the worker is gone.
    /// If either throws, failed() is emitted instead.
    /// @param delayMs  waits first, in case a newer job follows
    template <class Task, class Done>
    void run(Task work, Done done, int delayMs = 0)
    {
        submit(
            [work = std::move(work), done = std::move(done)](const Progress& progress) mutable -> Delivery {
                auto result = std::make_shared<decltype(work(progress))>(work(progress));
                return [result, done = std::move(done)]() mutable { done(std::move(*result)); };
            },
            delayMs);
    }
    /// Drops the running job and the waiting one.
    void cancel();
    [[nodiscard]] bool isBusy() const noexcept;

    /// Whether no worker has anything to do; screenshots and tests wait for that.
    [[nodiscard]] static bool allIdle() noexcept;
    [[nodiscard]] static int busyCount() noexcept;
    /// Cancels every running job and waits for it. Call it before the program ends.
    static void stopAll();

signals:
    void failed(const firnlight::Notice& error);
    void doubted(const firnlight::Notice& doubt);
    void advanced(double fraction, const QString& activity);
    void busyChanged(bool busy);

private:
    using Delivery = std::function<void()>;
    using Job = std::function<Delivery(const Progress&)>;
    void submit(Job job, int delayMs);
    void startNext();
    void noteBusy();

    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
