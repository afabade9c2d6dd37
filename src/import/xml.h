/* SPDX-License-Identifier: GPL-2.0-or-later */
/* XML that is not trusted, read by local names. */
#pragma once

#include <libxml/tree.h>

#include "import/import.h"

#define SS_XML_TEXT_SIZE 4096

xmlDoc *ss_xml_parse(struct ss_import *import, const char *text);
const char *ss_xml_name(const xmlNode *node);
bool ss_xml_is(const xmlNode *node, const char *name);
const xmlNode *ss_xml_beside(const xmlNode *node, const char *name, bool forwards);
char *ss_xml_text_buf(char *buf, const xmlNode *node);

/* Valid until the end of the enclosing block. */
#define SS_XML_TEXT(node) ss_xml_text_buf((char[SS_XML_TEXT_SIZE]){ 0 }, node)
