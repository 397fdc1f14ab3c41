/* Threads that talk through private globals: by a mutex, a condition variable,
 * an atomic flag and a join. A pass that carries a global's value across any of
 * these changes the output. No thread spins, which keeps instruction counts steady. */
#include "workload.h"
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#define HELPER static __attribute__((noinline))

enum { WORKERS = 4, ROUNDS = 20, JOBS = 40 };
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t all_done = PTHREAD_COND_INITIALIZER;
static sem_t published;
static int running;
static unsigned seed, total, message;
static atomic_uint next_job, ready;
static _Thread_local uint32_t state;

HELPER void lock(void) { require(!pthread_mutex_lock(&mutex), "lock"); }
HELPER void unlock(void) { require(!pthread_mutex_unlock(&mutex), "unlock"); }
HELPER unsigned draw(void) { return random_below(&state, 1000); }
HELPER unsigned acquire(void) { return atomic_load_explicit(&ready, memory_order_acquire); }

static void *work(void *unused) {
  for (unsigned job; (job = atomic_fetch_add(&next_job, 1)) < JOBS;) {
    unsigned sum = 0;
    state = seed + job;
    for (int i = 0; i < 8000; i++)
      sum += draw();
    lock();
    total += sum;
    unlock();
  }
  lock();
  if (--running == 0)
    pthread_cond_signal(&all_done);
  unlock();
  return NULL;
}

static void *publish(void *unused) {
  message = total ^ seed;
  atomic_store_explicit(&ready, 1, memory_order_release);
  sem_post(&published);
  seed = seed * 5 + 1;
  return NULL;
}

static void start(pthread_t *thread, void *(*body)(void *)) {
  require(!pthread_create(thread, NULL, body, NULL), "create");
}

int main(void) {
  pthread_t workers[WORKERS], publisher;
  sem_init(&published, 0, 0);
  for (int round = 0; round < ROUNDS; round++) {
    next_job = ready = message = 0;
    running = WORKERS;
    lock();
    for (int i = 0; i < WORKERS; i++)
      start(&workers[i], work);
    total = 0;
    while (running)
      pthread_cond_wait(&all_done, &mutex);
    printf("total %u, ", total);
    unlock();
    for (int i = 0; i < WORKERS; i++)
      pthread_join(workers[i], NULL);

    start(&publisher, publish);
    while (!acquire())
      sem_wait(&published);
    printf("message %u, ", message);
    pthread_join(publisher, NULL);
    printf("seed %u\n", seed);
  }
  return 0;
}
