/* Parses XML with a DTD, entities and namespaces. */
#include "expat.h"
#include "workload.h"

static void element(void *sum, const char *name, const char **attributes) {
  *(uint32_t *)sum = *(uint32_t *)sum * 31 + name[0] + (attributes[0] ? attributes[1][0] : 0);
}

static void characters(void *sum, const char *text, int size) { *(uint32_t *)sum += size + *text; }

int main(void) {
  char *text = expand("<!DOCTYPE all [<!ENTITY me 'the <b>one</b>'><!ATTLIST e w CDATA '1'>]>"
                      "<all xmlns:n='urn:n'>",
                      "<item id='%' n:kind='@ &amp; @'><!-- @ --><n:name>@ &#65; &me;</n:name>\n"
                      "<list xmlns='urn:@'><e v='%'/><e v='%'>@</e></list><![CDATA[@ < %]]></item>",
                      200, "</all>");
  for (int round = 0; round < 18; round++) {
    uint32_t sum = 0;
    XML_Parser parser = round % 2 ? XML_ParserCreateNS(NULL, '|') : XML_ParserCreate(NULL);
    XML_SetHashSalt(parser, 1 + round);
    XML_SetUserData(parser, &sum);
    XML_SetStartElementHandler(parser, element);
    XML_SetCharacterDataHandler(parser, characters);
    require(XML_Parse(parser, text, strlen(text), 1) == XML_STATUS_OK, "parse");
    XML_ParserFree(parser);
    printf("%08x\n", sum);
  }
  return 0;
}
