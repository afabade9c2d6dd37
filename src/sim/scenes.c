/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The numbers are from ranges kept for drama and documentation, and the IMSIs have network codes that are not in use.
 */
#include "sim/scenes.h"

#define HOME_IMSI "23498"
#define GUEST_IMSI "20899"
#define GERMAN_IMSI "26299"

/* clang-format off */
static const struct ss_scene_node home_hlr = { "447700900001", SS_SSN_HLR, true };
static const struct ss_scene_node home_vlr = { "447700900002", SS_SSN_VLR, true };
static const struct ss_scene_node home_msc = { "447700900003", SS_SSN_MSC, true };
static const struct ss_scene_node home_smsc = { "447700900005", SS_SSN_MSC, true };
static const struct ss_scene_node home_scf = { "447700900006", SS_SSN_CAP, true };
static const struct ss_scene_node french_hlr = { "33639980001", SS_SSN_HLR, false };
static const struct ss_scene_node french_vlr = { "33639980002", SS_SSN_VLR, false };
static const struct ss_scene_node french_msc = { "33639980002", SS_SSN_MSC, false };
static const struct ss_scene_node french_ssf = { "33639980002", SS_SSN_CAP, false };
static const struct ss_scene_node french_smsc = { "33639980005", SS_SSN_MSC, false };
static const struct ss_scene_node french_scf = { "33639980006", SS_SSN_GSMSCF, false };
static const struct ss_scene_node german_hlr = { "4917139200001", SS_SSN_HLR, false };
static const struct ss_scene_node german_vlr = { "4917139200002", SS_SSN_VLR, false };
static const struct ss_scene_node australian_vlr = { "61491570002", SS_SSN_VLR, false };
static const struct ss_scene_node hub_hlr = { "88239000001", SS_SSN_HLR, false };
static const struct ss_scene_node hub_vlr = { "88239000002", SS_SSN_VLR, false };
static const struct ss_scene_node hub_smsc = { "88239000005", SS_SSN_MSC, false };
static const struct ss_scene_node ship_vlr = { "88232000002", SS_SSN_VLR, false };

/* The nodes behind the hub, as its messages name them. */
#define AUSTRALIAN_VLR "91 1694510700f2"
#define FRENCH_SMSC "91 3336990800f5"

#define MAP(family, version) { SS_APP_MAP, family, version, true }
#define CAP_PHASE_2 { SS_APP_CAP, SS_CAP_CALL, 2, true }
#define INVOKE(code, parameter) { SS_INVOKE, code, parameter }
#define RESULT(code, parameter) { SS_RESULT, code, parameter }
#define DONE RESULT(0, "")
#define NOTHING { 0, 0, "" }

#define REGISTRATION_AT(vlr) 4, { INVOKE(2, "30{04{I} 81{" vlr "} 04{" vlr "}}"), \
				  INVOKE(7, "30{81{M} 82{0a} 83{00}}"), DONE, RESULT(2, "30{04{A}}") }
#define REGISTRATION REGISTRATION_AT("O")
#define SUBSCRIBER_INFO 2, { INVOKE(70, "30{80{I} a2{80{} 81{}}}"), RESULT(70, "30{30{a1{80{}}}}") }
#define TEXT "05 c8 32 9b fd 06"
#define MT_SMS(centre) INVOKE(44, "30{80{I} 84{" centre "} 04{04 0b 91 3336990801f0 00 00 62101000000000 " TEXT "}}")

const struct ss_scene ss_scenes[] = {
	{ "France asks for our subscriber's keys", false, &french_vlr, &home_hlr, MAP(14, 3), HOME_IMSI, 2,
	  { INVOKE(56, "30{80{I} 02{01}}"),
	    RESULT(56, "a3{a0{30{04{000102030405060708090a0b0c0d0e0f} 04{00010203} 04{0001020304050607}}}}") }, false },
	{ "Our subscriber registers in France", false, &french_vlr, &home_hlr, MAP(1, 3), HOME_IMSI, REGISTRATION, false },
	{ "It makes a prepaid call there", false, &french_ssf, &home_scf, CAP_PHASE_2, HOME_IMSI, 2,
	  { INVOKE(0, "30{80{01} 9c{02} 9f32{I} bf34{81{O}} 9f37{O}}"), INVOKE(31, "") }, false },
	{ "It sends an SMS", false, &french_msc, &home_smsc, MAP(21, 3), HOME_IMSI, 2,
	  { INVOKE(46, "30{84{A} 82{M} 04{01 00 0b 91 3336990801f0 00 00 " TEXT "} 04{I}}"), DONE }, false },
	{ "It checks its balance by USSD", false, &french_vlr, &home_hlr, MAP(19, 2), HOME_IMSI, 2,
	  { INVOKE(59, "30{04{0f} 04{aa180c3602}}"), RESULT(59, "30{04{0f} 04{cf25}}") }, true },
	{ "A French guest registers with us", false, &home_vlr, &french_hlr, MAP(1, 3), GUEST_IMSI, REGISTRATION, false },
	{ "The guest's home asks where it is", false, &french_hlr, &home_vlr, MAP(28, 3), GUEST_IMSI, SUBSCRIBER_INFO, false },
	{ "An SMS for the guest, after a handshake", false, &french_smsc, &home_msc, MAP(25, 3), GUEST_IMSI, 4,
	  { NOTHING, NOTHING, MT_SMS("O"), DONE }, false },

	{ "France tries to locate our subscriber", true, &french_scf, &home_hlr, MAP(29, 3), HOME_IMSI, 2,
	  { INVOKE(71, "30{a0{81{M}} a1{80{}} 83{O}}"), DONE }, false },
	{ "Germany tries to locate the French guest", true, &german_hlr, &home_vlr, MAP(28, 3), GUEST_IMSI, SUBSCRIBER_INFO,
	  false },
	{ "Germany tries to divert our subscriber's calls", true, &german_vlr, &home_hlr, MAP(18, 2), HOME_IMSI, 2,
	  { INVOKE(10, "30{04{21} 84{O}}"), DONE }, true },
	{ "Australia claims our subscriber has arrived", true, &australian_vlr, &home_hlr, MAP(1, 3), HOME_IMSI,
	  REGISTRATION, false },
};

const struct ss_scene ss_hub_and_ship_scenes[] = {
	{ "A hub delivers an SMS for its French client", false, &hub_smsc, &home_msc, MAP(25, 3), GUEST_IMSI, 2,
	  { MT_SMS(FRENCH_SMSC), DONE }, false },
	{ "The hub registers our traveller in Australia", false, &hub_vlr, &home_hlr, MAP(1, 3), HOME_IMSI,
	  REGISTRATION_AT(AUSTRALIAN_VLR), false },
	{ "The traveller boards a Norwegian ship at once", false, &ship_vlr, &home_hlr, MAP(1, 3), HOME_IMSI, REGISTRATION,
	  false },

	{ "The hub asks about a non-client's subscriber", true, &hub_hlr, &home_vlr, MAP(28, 3), GERMAN_IMSI,
	  SUBSCRIBER_INFO, false },
	{ "Germany claims the traveller has left the ship", true, &german_vlr, &home_hlr, MAP(1, 3), HOME_IMSI, REGISTRATION,
	  false },
};

const struct ss_scene ss_scene_far_registration = {
	"", false, &australian_vlr, &home_hlr, MAP(1, 3), HOME_IMSI, REGISTRATION, false
};
const struct ss_scene ss_scene_subscriber_data = {
	"", false, &french_hlr, &home_vlr, MAP(16, 3), GUEST_IMSI, 2, { INVOKE(7, "30{80{I} 83{00}}"), DONE }, false
};
/* clang-format on */

const unsigned int ss_scenes_len = ARRAY_SIZE(ss_scenes);
const unsigned int ss_hub_and_ship_scenes_len = ARRAY_SIZE(ss_hub_and_ship_scenes);
