/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Events to an IPFIX collector (RFC 7011). libfixbuf encodes into a buffer; the socket is ours, because the library's
 * would block without a limit. */
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "base/job.h"
#include "export/ipfix_record.h"
#include "export/sink.h"

#define EVENT_TEMPLATE 256
#define TYPE_TEMPLATE 257
#define UDP_MESSAGE_LEN 1400 /* leaves room in 1,500 for IPv6 and a tunnel */
#define TCP_MESSAGE_LEN 16384
#define HEADERS_LEN 20 /* of the message and its one set */
#define TYPE_RECORD_LEN 40 /* at most, besides its texts */
#define CONNECT_MS 5000
#define RECONNECT_MS 900
#define SILENT_PEER_MS 60000

struct collector {
	bool is_open;
	int fd;
	unsigned int attempts;
	int64_t connect_at_ms, templates_at_ms;
	fbInfoModel_t *model;
	fBuf_t *fbuf;
	GError *error;
	size_t room; /* for records, in a message */
	uint8_t buf[TCP_MESSAGE_LEN];
};

static void disconnect(struct collector *c)
{
	if (c->fbuf)
		fBufFree(c->fbuf);
	if (c->is_open)
		close(c->fd);
	g_clear_error(&c->error);
	c->fbuf = NULL;
	c->is_open = false;
}

static bool fail(struct ss_sink *sink, struct collector *c, const char *what, const char *cause)
{
	ss_sink_fault(sink, what, cause);
	disconnect(c);
	return false;
}

static bool cannot_encode(struct ss_sink *sink, struct collector *c)
{
	return fail(sink, c, "cannot encode", c->error ? c->error->message : "libfixbuf gives no cause");
}

static int connect_to(struct ss_sink *sink, struct collector *c, const struct addrinfo *address)
{
	int error;

	c->fd = socket(address->ai_family, address->ai_socktype | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (c->fd < 0)
		return errno;
	c->is_open = true;
	if (address->ai_socktype == SOCK_STREAM)
		setsockopt(c->fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &(int){ SILENT_PEER_MS }, sizeof(int));
	if (connect(c->fd, address->ai_addr, address->ai_addrlen) && errno != EINPROGRESS)
		return errno;
	error = ss_sink_wait_writable(sink, c->fd, CONNECT_MS);
	if (!error)
		getsockopt(c->fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){ sizeof(error) });
	return error;
}

/* Each attempt takes the host's next address. */
static bool open_socket(struct ss_sink *sink, const struct ss_target *target, struct collector *c)
{
	struct addrinfo hints = { .ai_socktype = target->is_tcp ? SOCK_STREAM : SOCK_DGRAM }, *all, *address;
	int error = getaddrinfo(target->name, target->port, &hints, &all);
	unsigned int n = 1;

	if (error)
		return fail(sink, c, "cannot resolve the host", gai_strerror(error));
	for (address = all; address->ai_next; address = address->ai_next)
		n++;
	address = all;
	for (n = c->attempts++ % n; n && address->ai_next; n--)
		address = address->ai_next;
	error = connect_to(sink, c, address);
	freeaddrinfo(all);
	return !error || fail(sink, c, "cannot connect", strerror(error));
}

static fbInfoModel_t *make_model(uint32_t enterprise)
{
	fbInfoModel_t *model = fbInfoModelAlloc();

	for (const struct ss_ipfix_element *e = ss_ipfix_elements; e < ss_ipfix_elements + SS_IPFIX_ELEMENTS; e++) {
		fbInfoElement_t element =
			FB_IE_INIT_FULL(e->name, enterprise, e->id, ss_ipfix_length(e),
					e->type == FB_STRING ? 0 : FB_IE_F_ENDIAN, 0, 0, e->type, e->description);

		if (e->id)
			fbInfoModelAddElement(model, &element);
	}
	return model;
}

static fbTemplate_t *make_event_template(struct collector *c)
{
	fbTemplate_t *template = fbTemplateAlloc(c->model);

	for (const struct ss_ipfix_element *e = ss_ipfix_elements; e < ss_ipfix_elements + SS_IPFIX_ELEMENTS; e++) {
		fbInfoElementSpec_t spec = { (char *)e->name, ss_ipfix_length(e), 0 };

		if (!fbTemplateAppendSpec(template, &spec, 0, &c->error)) {
			fbTemplateFreeUnused(template);
			return NULL;
		}
	}
	return template;
}

static bool add_template(struct collector *c, fbSession_t *session, uint16_t id, fbTemplate_t *template)
{
	return template && fbSessionAddTemplate(session, TRUE, id, template, &c->error) &&
	       fbSessionAddTemplate(session, FALSE, id, template, &c->error);
}

/* One for each connection, so that its sequence numbers start at 0. The library would write over a message that it
 * ended by itself, so each is sent before it is full, and before the kind of set changes. */
static bool start_session(struct ss_sink *sink, const struct ss_target *target, struct collector *c)
{
	uint16_t len = target->is_tcp ? TCP_MESSAGE_LEN : UDP_MESSAGE_LEN;
	fbSession_t *session;

	if (!c->model)
		c->model = make_model(target->enterprise);
	session = fbSessionAlloc(c->model);
	fbSessionSetDomain(session, target->domain);
	if (!add_template(c, session, EVENT_TEMPLATE, make_event_template(c)) ||
	    !add_template(c, session, TYPE_TEMPLATE, fbInfoElementAllocTypeTemplate(c->model, &c->error))) {
		fbSessionFree(session);
		return cannot_encode(sink, c);
	}
	c->fbuf = fBufAllocForExport(session, fbExporterAllocBuffer(c->buf, len));
	c->room = len - HEADERS_LEN;
	c->templates_at_ms = 0;
	return true;
}

static bool send_message(struct ss_sink *sink, struct collector *c)
{
	int error;

	if (!fBufEmit(c->fbuf, &c->error))
		return cannot_encode(sink, c);
	error = ss_sink_send(sink, c->fd, c->buf, fbExporterGetMsgLen(fBufGetExporter(c->fbuf)));
	return !error || fail(sink, c, "cannot send", strerror(error));
}

static bool send_template(struct ss_sink *sink, struct collector *c, uint16_t id)
{
	return fbSessionExportTemplate(fBufGetSession(c->fbuf), id, &c->error) ? send_message(sink, c) :
										 cannot_encode(sink, c);
}

/* RFC 5610. They go before the template that uses them, which a collector may resolve as it arrives. */
static bool send_types(struct ss_sink *sink, struct collector *c)
{
	size_t used = 0;

	for (const struct ss_ipfix_element *e = ss_ipfix_elements; e < ss_ipfix_elements + SS_IPFIX_ELEMENTS; e++) {
		size_t len;

		if (!e->id)
			continue;
		len = TYPE_RECORD_LEN + strlen(e->name) + strlen(e->description);
		if (used + len > c->room) {
			if (!send_message(sink, c))
				return false;
			used = 0;
		}
		used += len;
		if (!fbInfoElementWriteOptionsRecord(c->fbuf, fbInfoModelGetElementByName(c->model, e->name),
						     TYPE_TEMPLATE, TYPE_TEMPLATE, &c->error))
			return cannot_encode(sink, c);
	}
	return send_message(sink, c);
}

/* A collector never speaks, so all there is to read is its end, or over UDP its host's refusal. */
static bool is_still_there(struct ss_sink *sink, const struct ss_target *target, struct collector *c)
{
	ssize_t rc = recv(c->fd, c->buf, sizeof(c->buf), 0);

	if (rc < 0 && errno != EAGAIN)
		return fail(sink, c, "cannot send", strerror(errno));
	return rc || !target->is_tcp || fail(sink, c, "cannot send", "the collector has closed the connection");
}

static bool ready(struct ss_sink *sink, const struct ss_target *target, void *state)
{
	struct collector *c = state;
	int64_t now = ss_steady_ms();

	if (!c->is_open) {
		if (now < c->connect_at_ms)
			return false;
		c->connect_at_ms = now + RECONNECT_MS;
		if (!open_socket(sink, target, c) || !start_session(sink, target, c))
			return false;
	}
	if (now >= c->templates_at_ms) {
		c->templates_at_ms = now + (int64_t)target->template_interval * 1000;
		if (!send_template(sink, c, TYPE_TEMPLATE) || !send_types(sink, c) ||
		    !send_template(sink, c, EVENT_TEMPLATE))
			return false;
		ss_sink_recovered(sink);
	}
	return is_still_there(sink, target, c);
}

static void write_events(struct ss_sink *sink, void *state, const struct ss_event *events, unsigned int most)
{
	struct collector *c = state;
	bool ok = fBufSetInternalTemplate(c->fbuf, EVENT_TEMPLATE, &c->error) &&
		  fBufSetExportTemplate(c->fbuf, EVENT_TEMPLATE, &c->error);
	struct ss_ipfix_record record;
	unsigned int n = 0;
	size_t used = 0;

	for (; ok && n < most; n++) {
		used += ss_ipfix_record_fill(&record, &events[n], c->room);
		if (used > c->room)
			break;
		ok = fBufAppend(c->fbuf, (uint8_t *)&record, offsetof(struct ss_ipfix_record, components), &c->error);
	}
	if (ok ? send_message(sink, c) : cannot_encode(sink, c))
		ss_sink_done(sink, n, 0);
	else
		ss_sink_done(sink, 0, n ? n : 1);
}

static void close_collector(void *state)
{
	struct collector *c = state;

	disconnect(c);
	if (c->model)
		fbInfoModelFree(c->model);
}

const struct ss_sink_driver ss_ipfix_driver = { sizeof(struct collector), ready, write_events, close_collector };
