/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The store's process. It ends when the daemon's end of the socket closes. */
#include "persist/store_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include <lmdb.h>
#include <osmocom/core/utils.h>

#define MAP_SIZE ((size_t)1 << (sizeof(size_t) > 4 ? 38 : 30)) /* address space, not disk */
#define MAX_PENDING ((size_t)256 * SS_STORE_BATCH)
#define RETRY_MS 1000
#define LOCK_TRIES 100 /* of 30 ms; a killed daemon's writer may still be finishing */
#define ERROR_RECORD (MDB_KEYEXIST - 1)
#define ERROR_VERSION (MDB_KEYEXIST - 2)

static struct ss_store_task task;
static char path[PATH_MAX];
static MDB_env *env;
static MDB_dbi dbi;
static struct ss_note note;
static struct ss_subscriber pending[MAX_PENDING];
static size_t n_pending;
static bool faulty;

static MDB_val version_key = { sizeof("version") - 1, "version" };

static __attribute__((format(printf, 2, 3))) void tell(enum ss_note_type type, const char *format, ...)
{
	va_list ap;

	note.type = type;
	va_start(ap, format);
	vsnprintf(note.text, sizeof(note.text), format, ap);
	va_end(ap);
	send(SS_STORE_FD, &note, offsetof(struct ss_note, text) + strlen(note.text) + 1, MSG_NOSIGNAL);
}

static void on_crash(int signum)
{
	static const struct {
		uint64_t type;
		char text[32];
	} crashed = { SS_NOTE_DAMAGED, "its pages do not hold together" };

	send(SS_STORE_FD, &crashed, sizeof(crashed), MSG_NOSIGNAL);
	_exit(1);
}

/* Reports a fault that may pass, and waits to try again. Damage ends the process. */
static void fail(const char *doing, int rc)
{
	struct pollfd hangup = { SS_STORE_FD, POLLRDHUP, 0 };

	if (rc == ERROR_VERSION) {
		tell(SS_NOTE_FAULT, "%s was written by a later release, and is left alone", path);
	} else if (rc < 0 && rc != MDB_MAP_FULL && rc != MDB_TXN_FULL && rc != MDB_PANIC) {
		tell(SS_NOTE_DAMAGED, "%s",
		     rc == ERROR_RECORD ? "a record is missing or unreadable" : mdb_strerror(rc));
		_exit(1);
	} else {
		tell(SS_NOTE_FAULT, "cannot %s %s: %s", doing, path,
		     rc == EWOULDBLOCK ? "another process is using it" : mdb_strerror(rc));
	}
	faulty = true;
	if (env)
		mdb_env_close(env);
	env = NULL;
	if (poll(&hangup, 1, RETRY_MS) > 0)
		_exit(1);
}

/* The descriptor stays open, and so holds the lock, for as long as the process lives. */
static int lock_directory(void)
{
	int fd, rc = 0;

	if (mkdir(task.directory, 0700) && errno != EEXIST)
		return errno;
	fd = open(task.directory, O_RDONLY | O_DIRECTORY);
	if (fd < 0)
		return errno;
	for (int i = 0; i < LOCK_TRIES; i++, usleep(30000)) {
		if (!flock(fd, LOCK_EX | LOCK_NB))
			return 0;
		rc = errno;
	}
	close(fd);
	return rc;
}

static int set_aside(void)
{
	char aside[PATH_MAX + 64];
	long long now = time(NULL);

	do
		snprintf(aside, sizeof(aside), "%s.damaged-%lld", path, now++);
	while (!access(aside, F_OK));
	if (rename(path, aside))
		return errno == ENOENT ? 0 : errno;
	tell(SS_NOTE_SET_ASIDE, "%s", aside);
	return 0;
}

/* Older records are read as they are, so a migration only has to keep the older release from the newer ones. */
static int check_version(MDB_txn *txn)
{
	MDB_val version = { 1, (char[]){ SS_STORE_VERSION } }, found;
	MDB_stat stat;
	int rc = mdb_get(txn, dbi, &version_key, &found);

	if (!rc) {
		int digit = found.mv_size == 1 ? *(const char *)found.mv_data : 0;

		if (digit < '1' || digit > SS_STORE_VERSION)
			return ERROR_VERSION;
		return digit == SS_STORE_VERSION ? 0 : mdb_put(txn, dbi, &version_key, &version, 0);
	}
	if (rc != MDB_NOTFOUND || (rc = mdb_stat(txn, dbi, &stat)))
		return rc;
	return stat.ms_entries ? ERROR_RECORD : mdb_put(txn, dbi, &version_key, &version, 0);
}

static void send_records(size_t n)
{
	note.type = SS_NOTE_RECORDS;
	if (n &&
	    send(SS_STORE_FD, &note, offsetof(struct ss_note, records) + n * sizeof(note.records[0]), MSG_NOSIGNAL) < 0)
		_exit(1);
}

/* Sends the daemon every record, and erases those that expired while it was down. */
static int load(MDB_txn *txn)
{
	size_t n = 0, seen = 0;
	MDB_cursor *cursor;
	MDB_val key, value;
	MDB_stat stat;
	int rc;

	if ((rc = mdb_stat(txn, dbi, &stat)) || (rc = mdb_cursor_open(txn, dbi, &cursor)))
		return rc;
	while (!rc && !(rc = mdb_cursor_get(cursor, &key, &value, MDB_NEXT)) && ++seen <= stat.ms_entries) {
		if (!mdb_cmp(txn, dbi, &key, &version_key))
			continue;
		if (!ss_store_decode((struct ss_span){ key.mv_data, key.mv_size },
				     (struct ss_span){ value.mv_data, value.mv_size }, &note.records[n]))
			rc = ERROR_RECORD;
		else if (ss_subscriber_updated(&note.records[n]) < task.cutoff)
			rc = mdb_cursor_del(cursor, 0);
		else
			n++;
		if (n == SS_STORE_BATCH) {
			send_records(n);
			n = 0;
		}
	}
	send_records(n);
	if (rc && rc != MDB_NOTFOUND)
		return rc;
	task.load = false;
	return seen == stat.ms_entries ? 0 : ERROR_RECORD;
}

static int finish(MDB_txn *txn, int rc)
{
	if (!rc)
		return mdb_txn_commit(txn);
	mdb_txn_abort(txn);
	return rc;
}

/* The directory's lock stands in for LMDB's, whose file could not be made on a full disk. */
static int open_store(void)
{
	MDB_txn *txn;
	int rc;

	if ((rc = mdb_env_create(&env)) || (rc = mdb_env_set_mapsize(env, MAP_SIZE)) ||
	    (rc = mdb_env_open(env, path, MDB_NOSUBDIR | MDB_NOLOCK, 0600)) || (rc = mdb_txn_begin(env, NULL, 0, &txn)))
		return rc;
	chmod(path, 0600);
	if (!(rc = mdb_dbi_open(txn, NULL, 0, &dbi)) && !(rc = check_version(txn)) && task.load)
		rc = load(txn);
	return finish(txn, rc);
}

static int write_pending(void)
{
	MDB_txn *txn;
	int rc = mdb_txn_begin(env, NULL, 0, &txn);

	if (rc)
		return rc;
	for (size_t i = 0; i < n_pending && !rc; i++) {
		uint8_t key_buf[SS_STORE_KEY_LEN], record[SS_STORE_MAX_RECORD_LEN];
		MDB_val key = { sizeof(key_buf), key_buf }, value = { ss_store_encode(&pending[i], record), record };

		ss_store_encode_key(pending[i].imsi, key_buf);
		rc = pending[i].entry.expires ? mdb_put(txn, dbi, &key, &value, 0) : mdb_del(txn, dbi, &key, NULL);
		if (rc == MDB_NOTFOUND)
			rc = 0;
	}
	return finish(txn, rc);
}

/* Waits for changes, and takes all that have queued up. */
static void receive(void)
{
	while (n_pending + SS_STORE_BATCH <= MAX_PENDING) {
		ssize_t len = recv(SS_STORE_FD, &pending[n_pending], SS_STORE_BATCH * sizeof(pending[0]),
				   n_pending ? MSG_DONTWAIT : 0);

		/* A daemon that is killed with a note unread resets the socket; what it had sent still follows. */
		if (len < 0 && (errno == EINTR || errno == ECONNRESET))
			continue;
		if (len <= 0 && !n_pending)
			_exit(0);
		if (len <= 0)
			return;
		n_pending += len / sizeof(pending[0]);
	}
}

static void become_writer(void)
{
	static const int ignored[] = { SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXFSZ };
	static const int crashes[] = { SIGSEGV, SIGBUS, SIGABRT, SIGFPE };

	/* A copy of a link's socket would keep it open after the daemon has closed it. */
	closefrom(SS_STORE_FD + 1);
	prctl(PR_SET_NAME, SS_STORE_PROCESS);
	umask(0077);
	for (size_t i = 0; i < ARRAY_SIZE(ignored); i++)
		signal(ignored[i], SIG_IGN);
	for (size_t i = 0; i < ARRAY_SIZE(crashes); i++)
		signal(crashes[i], on_crash);
}

/* The arguments are the task's fields, in their order. */
void ss_store_process(int argc, char **argv)
{
	int rc;

	if (argc != 5 || strcmp(argv[0], SS_STORE_PROCESS) != 0)
		return;
	become_writer();
	task = (struct ss_store_task){ argv[1], strtoul(argv[2], NULL, 10), *argv[3] == '1', *argv[4] == '1' };
	snprintf(path, sizeof(path), "%s/%s", task.directory, SS_STORE_FILE);
	while ((rc = lock_directory()))
		fail("open", rc);
	while (task.set_aside && (rc = set_aside()))
		fail("set aside", rc);

	/* Being ready is first told when the store is open, and after a fault when it has been written to. */
	for (faulty = true;;) {
		if (!env && (rc = open_store())) {
			fail("open", rc);
			continue;
		}
		if (n_pending && (rc = write_pending())) {
			fail("write", rc);
			continue;
		}
		if (faulty)
			tell(SS_NOTE_READY, "%s", path);
		faulty = false;
		n_pending = 0;
		receive();
	}
}
