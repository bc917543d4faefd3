// Helper threads are started on demand, wait briefly for the next call, and then end. Calls in
// quick succession find them ready, and an idle process has none: nothing sleeps, nothing holds a
// lock across a fork, and nothing needs joining at exit.
#include "threads.hpp"

#include <atomic>
#include <chrono>
#include <system_error>
#include <thread>

#include <pthread.h>

namespace dropflow::loops {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto patience = std::chrono::microseconds(200);

struct Job {
    std::size_t count;
    unsigned helpers;
    const std::function<void(std::size_t)>& work;
    std::atomic<std::size_t> next{0};

    bool work_once() {
        const std::size_t item = next++;
        if (item < count) {
            work(item);
        }
        return item < count;
    }
};

std::atomic<bool> taken{false}; // the helpers serve one caller at a time
std::atomic<Job*> current{nullptr};
std::atomic<unsigned> alive{0}, inside{0}; // helpers, and those that may be reading *current

void help() {
    for (auto deadline = Clock::now() + patience; Clock::now() < deadline;) {
        if (current) {
            const unsigned seat = inside++;
            Job* job = current;
            if (job && seat < job->helpers && job->work_once()) {
                while (job->work_once()) {
                }
                deadline = Clock::now() + patience;
            }
            --inside;
        }
        std::this_thread::yield();
    }
    --alive;
}

void start_helpers(unsigned wanted) {
    for (unsigned running = alive; running < wanted; ++running) {
        ++alive;
        try {
            std::thread(help).detach();
        } catch (const std::system_error&) { // no more threads: those there are do the work
            --alive;
            return;
        }
    }
}

[[maybe_unused]] const int forget_helpers_in_a_child = pthread_atfork(nullptr, nullptr, [] {
    taken = false;
    current = nullptr;
    alive = 0;
    inside = 0;
});

} // namespace

void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t)>& work) {
    if (threads < 2 || taken.exchange(true)) {
        for (std::size_t item = 0; item < count; ++item) {
            work(item);
        }
        return;
    }
    Job job{count, threads - 1, work};
    current = &job;
    do { // again after each item: a helper may have been about to end
        if (job.next + job.helpers < count) {
            start_helpers(job.helpers);
        }
    } while (job.work_once());
    current = nullptr;
    while (inside != 0) {
        std::this_thread::yield();
    }
    taken = false;
}

} // namespace dropflow::loops
