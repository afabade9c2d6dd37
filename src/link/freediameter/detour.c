/* SPDX-License-Identifier: GPL-2.0-or-later */
/* freeDiameter's forwarding callbacks come too late: they miss what it answers or delivers itself, and a message that
 * one of them keeps cannot rejoin the others. But the peers' threads look up the incoming queue for each message, while
 * the routing threads keep the one that they started with. So we give the peers another, and feed the first. */
#include "link/freediameter/detour.h"

#include <freeDiameter/extension.h>

#define START_WAIT_MS 30000

#if FD_PROJECT_VERSION_MAJOR != 1 || FD_PROJECT_VERSION_MINOR > 6
#error "This relies on the queues of freeDiameter 1.2 to 1.6"
#elif FD_PROJECT_VERSION_MINOR >= 5
#define ROUTING_THREADS fd_g_config->cnf_rtinthr
#else
#define ROUTING_THREADS 1
#endif

/* Exported, but in no installed header. */
extern struct fifo *fd_g_incoming;

static struct fifo *routing;

static void route(struct msg *msg)
{
	if (msg && fd_fifo_post_noblock(routing, (void **)&msg))
		fd_msg_free(msg);
}

/* On the thread that has just posted. It may take another peer's message, so only the lock keeps their order. */
static void on_posted(struct fifo *queue, void **data)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	struct msg *msg;
	int state;

	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
	pthread_mutex_lock(&lock);
	while (!fd_fifo_tryget(queue, &msg)) {
		struct ss_arrived *a = ss_backlog_claim(msg);

		/* Not from a peer: the routing's own error, or a screened request that it takes a second time. */
		if (!a) {
			route(msg);
			continue;
		}
		a->msg = msg;
		if (!ss_backlog_push(a))
			ss_detour_drop(a);
	}
	pthread_mutex_unlock(&lock);
	pthread_setcancelstate(state, NULL);
}

/* Only the queue's description tells. */
static long threads_waiting_at(struct fifo *queue)
{
	char *text = NULL;
	size_t size = 0;
	const char *found = fd_fifo_dump(&text, &size, NULL, "incoming", queue, NULL) ? strstr(text, "threads:") : NULL;
	long n = found ? strtol(found + strlen("threads:"), NULL, 10) : 0;

	free(text);
	return n;
}

const char *ss_detour_open(void)
{
	struct fifo *ours = NULL;

	/* A routing thread that started after the exchange would take messages unscreened. */
	for (int ms = 0; threads_waiting_at(fd_g_incoming) < ROUTING_THREADS; ms += 10) {
		if (ms >= START_WAIT_MS)
			return "freeDiameter's routing threads are not at their queue";
		usleep(10000);
	}
	if (fd_fifo_new(&ours, 0) || fd_fifo_setthrhd(ours, NULL, 1, on_posted, 0, NULL))
		return "cannot make a queue";
	routing = fd_g_incoming;
	fd_g_incoming = ours;
	return NULL;
}

/* freeDiameter has deleted our queue in place of this one. */
void ss_detour_close(void)
{
	struct msg *msg;

	if (!routing)
		return;
	while (!fd_fifo_tryget(routing, &msg))
		fd_msg_free(msg);
	fd_fifo_del(&routing);
}

unsigned int ss_detour_waiting(void)
{
	return fd_fifo_length(routing);
}

void ss_detour_pass(struct ss_arrived *a)
{
	route(a->msg);
	ss_arrived_free(a);
}

/* An answer takes its request with it. */
void ss_detour_drop(struct ss_arrived *a)
{
	if (a->msg)
		fd_msg_free(a->msg);
	ss_arrived_free(a);
}

void ss_remove_avps(struct msg *msg)
{
	struct avp *avp;

	while (!fd_msg_browse(msg, MSG_BRW_FIRST_CHILD, &avp, NULL) && avp && !fd_msg_free(avp))
		;
}

struct msg *ss_parse_copy(const uint8_t *data, size_t len)
{
	uint8_t *copy = os0dup(data, len);
	struct msg *msg;

	if (copy && !fd_msg_parse_buffer(&copy, len, &msg))
		return msg;
	free(copy);
	return NULL;
}

void ss_detour_answer(struct ss_arrived *a, const uint8_t *answer, size_t len)
{
	struct msg *msg = a->msg ? ss_parse_copy(answer, len) : NULL;

	if (msg) {
		/* An extension that tries again after an error, as rt_busypeers does, must have nothing to send. */
		ss_remove_avps(a->msg);
		fd_msg_answ_associate(msg, a->msg);
		a->msg = NULL;
		route(msg);
	}
	ss_detour_drop(a);
}
