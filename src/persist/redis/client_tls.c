/* SPDX-License-Identifier: GPL-2.0-or-later */
/* hiredis carries the traffic, but checks no name in a certificate. So we make the session, and finish its handshake
 * before any password is sent. */
#include "persist/redis/client_private.h"

#ifdef HAVE_HIREDIS_SSL
#include <string.h>

#include <hiredis/hiredis_ssl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

bool ss_redis_has_tls(void)
{
	return true;
}

static const char *take_error(void)
{
	unsigned long error = ERR_peek_error();

	if (!error)
		return NULL;
	ERR_clear_error();
	return ERR_SYSTEM_ERROR(error) ? strerror(ERR_GET_REASON(error)) : ERR_reason_error_string(error);
}

const char *ss_redis_tls_error(const struct ss_redis_conn *conn)
{
	return conn->ssl ? take_error() : NULL;
}

/* OpenSSL would wait for one at the terminal. */
static int no_passphrase(char *buf, int size, int writing, void *data)
{
	return -1;
}

/* Returns what it could not use. */
static const char *load(SSL_CTX *tls, const struct ss_redis_config *config)
{
	const char *key_file = config->key_file ?: config->cert_file;

	SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
	SSL_CTX_set_options(tls, SSL_OP_NO_RENEGOTIATION);
	SSL_CTX_set_mode(tls, SSL_MODE_ENABLE_PARTIAL_WRITE);
	SSL_CTX_set_verify(tls, SSL_VERIFY_PEER, NULL);
	SSL_CTX_set_default_passwd_cb(tls, no_passphrase);
	if (config->ca_file ? !SSL_CTX_load_verify_file(tls, config->ca_file) : !SSL_CTX_set_default_verify_paths(tls))
		return config->ca_file ?: "the system's CAs";
	if (config->cert_file && !SSL_CTX_use_certificate_chain_file(tls, config->cert_file))
		return config->cert_file;
	if (key_file &&
	    !(SSL_CTX_use_PrivateKey_file(tls, key_file, SSL_FILETYPE_PEM) && SSL_CTX_check_private_key(tls)))
		return key_file;
	return NULL;
}

bool ss_redis_tls_prepare(struct ss_redis *r)
{
	const char *unusable;

	if (r->tls)
		return true;
	ERR_clear_error();
	r->tls = SSL_CTX_new(TLS_client_method());
	unusable = r->tls ? load(r->tls, &r->config) : "OpenSSL";
	if (!unusable)
		return true;
	ss_redis_fail(r, NULL, "TLS: cannot use %s: %s", unusable, take_error() ?: "no reason given");
	ss_redis_tls_release(r);
	return false;
}

void ss_redis_tls_release(struct ss_redis *r)
{
	SSL_CTX_free(r->tls);
	r->tls = NULL;
}

static bool names(X509 *certificate, const char *host)
{
	return X509_check_ip_asc(certificate, host, 0) == 1 || X509_check_host(certificate, host, 0, 0, NULL) == 1;
}

/* A cluster's nodes mostly announce addresses, and share a certificate for the name by which they are found. */
static bool is_expected(struct ss_redis_conn *conn)
{
	const struct ss_redis_config *config = &conn->r->config;
	X509 *certificate = SSL_get0_peer_certificate(conn->ssl);
	bool named = certificate && names(certificate, conn->node.host);

	for (unsigned int i = 0; certificate && !named && i < config->num_seeds; i++)
		named = names(certificate, config->seeds[i].host);
	if (!named)
		ss_redis_fail(conn->r, &conn->node, "TLS: the certificate is for another host");
	return named;
}

static bool refused(struct ss_redis_conn *conn, const SSL *ssl)
{
	long verdict = ssl ? SSL_get_verify_result(ssl) : X509_V_OK;
	const char *reason = take_error() ?: "the handshake was broken off";

	ss_redis_fail(conn->r, &conn->node, "TLS: %s",
		      verdict == X509_V_OK ? reason : X509_verify_cert_error_string(verdict));
	return false;
}

static bool begin(struct ss_redis_conn *conn)
{
	struct ss_redis_addresses numeric;
	SSL *ssl = SSL_new(conn->r->tls);

	if (ssl && !ss_redis_resolve_numeric(&conn->node, &numeric))
		SSL_set_tlsext_host_name(ssl, conn->node.host);
	if (!ssl || redisInitiateSSL(conn->redis, ssl) != REDIS_OK) {
		refused(conn, ssl);
		SSL_free(ssl);
		return false;
	}
	conn->ssl = ssl;
	return true;
}

bool ss_redis_tls_handshake(struct ss_redis_conn *conn)
{
	if (!conn->ssl && !begin(conn))
		return false;
	ERR_clear_error();
	switch (SSL_get_error(conn->ssl, SSL_do_handshake(conn->ssl))) {
	case SSL_ERROR_NONE:
		return is_expected(conn);
	case SSL_ERROR_WANT_READ:
		osmo_fd_update_when(&conn->ofd, 0, OSMO_FD_READ);
		return false;
	case SSL_ERROR_WANT_WRITE:
		osmo_fd_update_when(&conn->ofd, 0, OSMO_FD_WRITE);
		return false;
	default:
		return refused(conn, conn->ssl);
	}
}

#else

bool ss_redis_has_tls(void)
{
	return false;
}

bool ss_redis_tls_prepare(struct ss_redis *r)
{
	ss_redis_fail(r, NULL, "TLS: this build's hiredis has none");
	return false;
}

void ss_redis_tls_release(struct ss_redis *r)
{
}

bool ss_redis_tls_handshake(struct ss_redis_conn *conn)
{
	return ss_redis_tls_prepare(conn->r);
}

const char *ss_redis_tls_error(const struct ss_redis_conn *conn)
{
	return NULL;
}

#endif
