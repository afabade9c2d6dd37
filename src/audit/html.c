/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/html.h"

#include <stdio.h>
#include <string.h>

/* The content security policy is a second guard: no script runs and nothing is fetched, whatever a name holds. */
static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<title>Signalling security report</title>\n<style>\n"
	"body{font:14px/1.45 system-ui,'Segoe UI',Helvetica,Arial,sans-serif;color:#1c2733;background:#fff;"
	"max-width:960px;margin:0 auto;padding:32px 28px;overflow-wrap:anywhere;"
	"print-color-adjust:exact;-webkit-print-color-adjust:exact}\n"
	"header{border-top:5px solid #1d3f63;padding-top:14px}\n"
	"h1{font-size:27px;line-height:1.2;margin:6px 0 10px}\n"
	"h2{font-size:17px;margin:28px 0 8px;padding-bottom:5px;border-bottom:1px solid #d3dae1;break-after:avoid}\n"
	"p{margin:6px 0}\n"
	".kicker{color:#1d3f63;font-weight:600}\n"
	".lead{font-size:15px}\n"
	".note,small,footer{color:#566472;font-size:12px}\n"
	".warning{border-left:4px solid #e3a42b;background:#fdf6e6;padding:8px 12px;margin:12px 0}\n"
	".figures{display:flex;flex-wrap:wrap;gap:12px;margin:20px 0 0}\n"
	".figures div{flex:1 1 130px;background:#f2f5f8;border-radius:5px;padding:10px 14px;color:#566472}\n"
	".figures b{display:block;font-size:25px;color:#1c2733}\n"
	".figures.ranges b{font-size:18px}\n"
	".pair{display:grid;grid-template-columns:repeat(auto-fit,minmax(310px,1fr));column-gap:36px}\n"
	".pair section,figure,tr{break-inside:avoid}\n"
	"figure{margin:0}\n"
	"svg{display:block;width:100%}\n"
	"svg text{font-size:12px;fill:#566472}\n"
	"svg line{stroke:#d3dae1}\n"
	".stopped{fill:#a8262c;background:#a8262c}\n"
	".monitored{fill:#e9b44c;background:#e9b44c}\n"
	"i{display:inline-block;width:10px;height:10px;margin:0 5px 0 14px}\n"
	"table{width:100%;border-collapse:collapse}\n"
	"th,td{text-align:left;font-weight:400;padding:3px 10px 3px 0}\n"
	".bars{font-size:13px}\n"
	".bars th{width:54%}\n"
	".bars small{margin-left:4px}\n"
	"#senders small,#subscribers small{display:block;margin:-2px 0 0}\n"
	".bars td:last-child{width:1%;padding-right:0;text-align:right;white-space:nowrap}\n"
	".facts th,.facts td{vertical-align:top;padding:7px 14px 7px 0;border-bottom:1px solid #e9edf1}\n"
	".facts th{width:150px;font-weight:600}\n"
	".facts small{display:block}\n"
	"footer{margin-top:20px}\n"
	"@page{margin:15mm}\n"
	"@media print{body{padding:0;font-size:12px}.bars{font-size:11px}.note,small,footer{font-size:10px}}\n"
	"</style>\n</head>\n<body>\n";

void ss_html_head(void)
{
	fputs(head, stdout);
}

void ss_html_text(const char *text)
{
	for (; *text; text++) {
		if ((uint8_t)*text < ' ' || *text == 0x7f)
			fputs("&#xfffd;", stdout);
		else if (strchr("&<>\"'", *text))
			printf("&#%d;", *text);
		else
			putchar(*text);
	}
}

const char *ss_count_str_buf(char *buf, const struct ss_privacy *privacy, uint64_t count)
{
	const char *in = SS_VOLUME_STR(privacy, count);
	char *out = buf;

	for (; *in && out < buf + SS_VOLUME_STR_SIZE - 2; in++) {
		size_t digits = strspn(in, "0123456789");

		*out++ = *in;
		if (digits > 1 && digits % 3 == 1)
			*out++ = ',';
	}
	*out = '\0';
	return buf;
}
