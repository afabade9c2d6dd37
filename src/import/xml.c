/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "import/xml.h"

#include <string.h>
#include <strings.h>

#include <libxml/parser.h>

#include "import/values.h"

#define MAX_SIZE (32 << 20)
#define MAX_DISTANCE 200 /* in nodes, between two that belong together */

struct parse {
	char fault[400];
	int line;
};

static void on_error(void *user, const xmlError *error)
{
	struct parse *parse = ((xmlParserCtxt *)user)->_private;
	char *message;

	if (*parse->fault || error->level != XML_ERR_FATAL || !error->message)
		return;
	message = talloc_strndup(NULL, error->message, strcspn(error->message, "\n"));
	snprintf(parse->fault, sizeof(parse->fault), "not well-formed XML: %s; export the file again",
		 SS_QUOTED_STR(message));
	parse->line = error->line;
	talloc_free(message);
}

/* IR.21 needs no entities, so none is ever expanded or fetched. */
static void refuse_entity(void *user, const xmlChar *name)
{
	xmlParserCtxt *parser = user;
	struct parse *parse = parser->_private;

	if (!*parse->fault) {
		snprintf(parse->fault, sizeof(parse->fault),
			 "entity %s: entities are not read; put its text in its place, and take out the DOCTYPE",
			 SS_QUOTED_STR((const char *)name));
		parse->line = parser->input ? parser->input->line : 0;
	}
	xmlStopParser(parser);
}

static void on_entity(void *user, const xmlChar *name, int type, const xmlChar *public_id, const xmlChar *system_id,
		      xmlChar *content)
{
	refuse_entity(user, name);
}

/* The declaration must come first. The blank lines before it go after it, so that lines keep their numbers. */
static char *move_blanks(void *ctx, const char *text)
{
	size_t blanks = strspn(text, " \t\n");
	const char *end = strncmp(text + blanks, "<?xml", 5) != 0 ? NULL : strstr(text + blanks, "?>");
	char *copy = talloc_strdup(ctx, text);

	OSMO_ASSERT(copy);
	if (end)
		memcpy(mempcpy(copy, text + blanks, end + 2 - text - blanks), text, blanks);
	return copy;
}

/* NULL after an error. */
xmlDoc *ss_xml_parse(struct ss_import *import, const char *text)
{
	const int options = XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC;
	struct parse parse = { 0 };
	xmlParserCtxt *parser;
	xmlDoc *doc;
	char *copy;

	if (strlen(text) > MAX_SIZE) {
		ss_import_fail(import, NULL, NULL, "the XML is larger than 32 MiB; give each network a file");
		return NULL;
	}
	parser = xmlNewParserCtxt();
	OSMO_ASSERT(parser);
	parser->_private = &parse;
	parser->sax->serror = (xmlStructuredErrorFunc)on_error;
	parser->sax->entityDecl = on_entity;
	parser->sax->reference = refuse_entity;
	parser->sax->externalSubset = NULL;
	parser->sax->resolveEntity = NULL;
	copy = move_blanks(import, text);
	/* UTF-16 has been converted, and every value that we read is ASCII, so any code page will do for the rest. */
	doc = xmlCtxtReadMemory(parser, copy, strlen(copy), NULL,
				xmlCheckUTF8((const xmlChar *)copy) ? "UTF-8" : "ISO-8859-1", options);
	xmlFreeParserCtxt(parser);
	talloc_free(copy);
	if (doc && !*parse.fault && xmlDocGetRootElement(doc))
		return doc;
	xmlFreeDoc(doc);
	import->place.line = parse.line;
	ss_import_fail(import, NULL, NULL, *parse.fault ? parse.fault : "not well-formed XML; export the file again");
	return NULL;
}

/* Empty for what is no element. A prefix stays in libxml2's name if it was never declared. */
const char *ss_xml_name(const xmlNode *node)
{
	const char *name = node->type == XML_ELEMENT_NODE ? (const char *)node->name : "";
	const char *colon = strrchr(name, ':');

	return colon ? colon + 1 : name;
}

bool ss_xml_is(const xmlNode *node, const char *name)
{
	return !strcasecmp(ss_xml_name(node), name);
}

/* The nearest sibling of that name, looked for in the given direction first. */
const xmlNode *ss_xml_beside(const xmlNode *node, const char *name, bool forwards)
{
	for (int turn = 0; turn < 2; turn++, forwards = !forwards) {
		const xmlNode *other = node;

		for (int i = 0; i < MAX_DISTANCE && (other = forwards ? other->next : other->prev); i++) {
			if (ss_xml_is(other, name))
				return other;
		}
	}
	return NULL;
}

/* An element's own text; empty for NULL. What is too long ends in a character that no value may have. */
char *ss_xml_text_buf(char *buf, const xmlNode *node)
{
	size_t len = 0;

	*buf = '\0';
	for (node = node ? node->children : NULL; node; node = node->next) {
		if (node->type != XML_TEXT_NODE || !node->content)
			continue;
		len += osmo_strlcpy(buf + len, (const char *)node->content, SS_XML_TEXT_SIZE - len);
		if (len >= SS_XML_TEXT_SIZE) {
			buf[SS_XML_TEXT_SIZE - 2] = '>';
			break;
		}
	}
	ss_cell_clean(buf);
	if (!strcasecmp(buf, "SectionNA"))
		*buf = '\0';
	return buf;
}
