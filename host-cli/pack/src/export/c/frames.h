/* The functions below are C99 and C++11. They allocate nothing and never wait.
 *
 *     screen_link link;
 *     screen_init(&link, my_uart_write, NULL);
 *     screen_set_NAME(&link, value);        false if the value does not suit the variable
 *     screen_ask_NAME(&link);               the answer comes as an event
 *
 * and for each byte from the screen:
 *
 *     screen_event event;
 *     screen_feed(&link, byte);
 *     while (screen_next_event(&link, &event)) {
 *         if (screen_got_NAME(&event, &value)) ...
 *     }
 */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Two bytes of header, a length, and the 255 bytes that it can count. */
#define SCREEN_MAX_FRAME 258

/* Sends one whole frame. */
typedef void (*screen_sender)(void *context, const uint8_t *frame, size_t length);

/* The line to one screen. Only the functions below use its fields. */
typedef struct {
    screen_sender send;
    void *context;
    uint8_t input[SCREEN_MAX_FRAME];
    size_t length;
    /* The size of the frame at the front of `input`, once it is known to be good. */
    size_t frame;
    /* How many events of that frame have been given out. */
    size_t given;
} screen_link;

typedef enum {
    /* The user changed a variable, or pressed a button. */
    SCREEN_EVENT_REPORT,
    /* The answer to a screen_ask_ function. */
    SCREEN_EVENT_ANSWER,
    /* The screen received a frame. They are confirmed in the order in which they were sent. */
    SCREEN_EVENT_ACK,
    /* The screen received a damaged frame, and dropped it. Send it again. */
    SCREEN_EVENT_NAK
} screen_event_kind;

/* Its `data` lasts until the next call of screen_next_event. */
typedef struct {
    screen_event_kind kind;
    uint16_t address;
    const uint8_t *data;
    size_t length;
    /* Holds the data of a variable that a button set along with others. */
    uint8_t joined[8];
} screen_event;

typedef enum { UARTTFT_ASCII, UARTTFT_UTF8, UARTTFT_UTF16 } uarttft_encoding;

/* How a variable holds text. `font` has the first and last code point of each of its `runs`. */
typedef struct {
    uint16_t address, words, characters;
    uarttft_encoding encoding;
    const uint32_t *font;
    size_t runs;
} uarttft_text;

enum {
    UARTTFT_READ = 0x03,
    UARTTFT_WRITE = 0x10,
    UARTTFT_REPORT = 0x41,
    UARTTFT_CRC_SIZE = SCREEN_HAS_CRC ? 2 : 0,
    /* A button that sets several variables always reports this many pairs of address and word. */
    UARTTFT_PAIRS = 8,
    /* The most data in one write. */
    UARTTFT_MAX_DATA = 250
};
#define UARTTFT_KEY_ADDRESS 0xFFFFu

/* Whether a text of the project could be as long as those pairs. */
static inline bool uarttft_is_long_text(uint16_t address);

/* Sending */

static inline void screen_init(screen_link *link, screen_sender send, void *context) {
    link->send = send;
    link->context = context;
    link->length = link->frame = link->given = 0;
}

/* CRC-16/MODBUS. */
static inline uint16_t uarttft_crc(const uint8_t *bytes, size_t length) {
    uint16_t crc = 0xFFFF;
    for (size_t at = 0; at < length; at++) {
        crc = (uint16_t)(crc ^ bytes[at]);
        for (int bit = 0; bit < 8; bit++) {
            crc = (uint16_t)(crc & 1 ? (crc >> 1) ^ 0xA001 : crc >> 1);
        }
    }
    return crc;
}

/* Completes and sends a frame that has `length` bytes of data from its seventh byte on. */
static inline void uarttft_send(screen_link *link, uint8_t *frame, uint8_t command,
                                uint16_t address, size_t length) {
    frame[0] = SCREEN_HEADER >> 8;
    frame[1] = SCREEN_HEADER & 0xFF;
    frame[2] = (uint8_t)(3 + length + UARTTFT_CRC_SIZE);
    frame[3] = command;
    frame[4] = (uint8_t)(address >> 8);
    frame[5] = (uint8_t)address;
    uint16_t crc = uarttft_crc(frame + 3, 3 + length);
    frame[6 + length] = (uint8_t)crc;
    frame[7 + length] = (uint8_t)(crc >> 8);
    link->send(link->context, frame, 6 + length + UARTTFT_CRC_SIZE);
}

static inline void uarttft_send_number(screen_link *link, uint8_t command, uint16_t address,
                                       size_t words, uint64_t bits) {
    uint8_t frame[16];
    for (size_t at = 2 * words; at > 0; at--, bits >>= 8) frame[5 + at] = (uint8_t)bits;
    uarttft_send(link, frame, command, address, 2 * words);
}

/* Writes one word to any address, such as 0x7001 for the backlight. */
static inline void screen_write_word(screen_link *link, uint16_t address, uint16_t word) {
    uarttft_send_number(link, UARTTFT_WRITE, address, 1, word);
}

/* Asks for up to 124 words from any address. */
static inline void screen_read_words(screen_link *link, uint16_t address, uint16_t words) {
    uarttft_send_number(link, UARTTFT_READ, address, 1, words);
}

static inline bool uarttft_is_within(int64_t number, int64_t min, int64_t max) {
    return min <= number && number <= max;
}

/* The nearest word on a straight line from (low, first) to (high, last). */
static inline uint16_t uarttft_scale(int64_t number, int64_t low, int64_t high, int64_t first,
                                     int64_t last) {
    if (number <= low || high <= low) return (uint16_t)first;
    if (number >= high) return (uint16_t)last;
    int64_t weighted = first * (high - number) + last * (number - low);
    return (uint16_t)((weighted + (high - low) / 2) / (high - low));
}

/* Takes one character of UTF-8. Gives 0 for bytes that are not UTF-8. */
static inline uint32_t uarttft_take_character(const char **text) {
    uint32_t code = (uint8_t)*(*text)++;
    if (code < 0x80) return code;
    if (code < 0xC2 || code > 0xF4) return 0;
    int more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    uint32_t least = more == 3 ? 0x10000 : more == 2 ? 0x800 : 0x80;
    for (code &= 0x3Fu >> more; more > 0; more--) {
        if (((uint8_t)**text & 0xC0) != 0x80) return 0;
        code = code << 6 | ((uint8_t)*(*text)++ & 0x3Fu);
    }
    return code < least || (code >= 0xD800 && code <= 0xDFFF) ? 0 : code;
}

static inline bool uarttft_can_show(const uarttft_text *variable, uint32_t code) {
    uint32_t highest = 0x10FFFF;
    if (variable->encoding == UARTTFT_ASCII) highest = 0x7F;
    if (variable->encoding == UARTTFT_UTF16) highest = 0xFFFF;
    bool found = variable->runs == 0 || code == '\n';
    for (size_t run = 0; run < variable->runs; run++) {
        if (variable->font[2 * run] <= code && code <= variable->font[2 * run + 1]) found = true;
    }
    return found && code != 0 && code <= highest;
}

static inline bool uarttft_write_text(screen_link *link, const uarttft_text *variable,
                                      const char *text) {
    bool is_wide = variable->encoding == UARTTFT_UTF16;
    size_t characters = 0, room = 2 * (size_t)variable->words;
    const char *end = text;
    for (; *end != '\0'; characters++) {
        if (!uarttft_can_show(variable, uarttft_take_character(&end))) return false;
    }
    size_t length = is_wide ? 2 * characters : (size_t)(end - text);
    if (characters > variable->characters || length > room) return false;

    /* Zeros end the text and fill its last word. Text that fills its variable needs none. */
    size_t total = length == room ? room : (length + 2) / 2 * 2;
    for (size_t sent = 0, count = 0; sent < total; sent += count) {
        uint8_t frame[SCREEN_MAX_FRAME];
        for (count = 0; count < UARTTFT_MAX_DATA && sent + count < total; count++) {
            uint32_t code = 0;
            if (text != end) code = is_wide ? uarttft_take_character(&text) : (uint8_t)*text++;
            if (is_wide) frame[6 + count++] = (uint8_t)(code >> 8);
            frame[6 + count] = (uint8_t)code;
        }
        uarttft_send(link, frame, UARTTFT_WRITE, (uint16_t)(variable->address + sent / 2), count);
    }
    return true;
}

/* Receiving */

/* Adds a byte from the screen. False if it found no room: call screen_next_event more often. */
static inline bool screen_feed(screen_link *link, uint8_t byte) {
    if (link->length == SCREEN_MAX_FRAME) return false;
    link->input[link->length++] = byte;
    return true;
}

static inline void uarttft_drop(screen_link *link, size_t count) {
    for (size_t at = count; at < link->length; at++) link->input[at - count] = link->input[at];
    link->length -= count;
    link->frame = link->given = 0;
}

/* Gives up on a frame that was cut off, which would otherwise hold up those behind it. Call it,
 * and then screen_next_event, whenever the line has been quiet for 50 ms or so. */
static inline void screen_line_is_quiet(screen_link *link) {
    if (link->frame == 0 && link->length > 0) uarttft_drop(link, 1);
}

static inline uint16_t uarttft_word(const uint8_t *bytes) {
    return (uint16_t)((unsigned)bytes[0] << 8 | bytes[1]);
}

/* Drops bytes until a good frame is at the front. False if more bytes are needed. */
static inline bool uarttft_find_frame(screen_link *link) {
    const uint8_t *input = link->input;
    while (link->frame == 0 && link->length >= 3) {
        size_t size = 3 + (size_t)input[2];
        bool is_good = uarttft_word(input) == SCREEN_HEADER && input[2] > UARTTFT_CRC_SIZE;
        if (is_good && link->length < size) return false;
        /* The CRC of bytes that end in their own CRC is zero. */
        if (is_good && (!SCREEN_HAS_CRC || uarttft_crc(input + 3, size - 3) == 0)) {
            link->frame = size;
        } else {
            uarttft_drop(link, 1);
        }
    }
    return link->frame != 0;
}

/* The next pair that is in use, joined with those after it: a wide number takes several. */
static inline bool uarttft_next_pair(screen_link *link, const uint8_t *pairs, screen_event *event) {
    while (link->given < UARTTFT_PAIRS) {
        size_t index = link->given++;
        uint16_t word = uarttft_word(pairs + 4 * index + 2);
        event->address = uarttft_word(pairs + 4 * index);
        if (event->address == UARTTFT_KEY_ADDRESS && (word == 0 || word == 0xFFFF)) continue;
        event->data = event->joined;
        event->length = 0;
        for (; index < UARTTFT_PAIRS && event->length < sizeof event->joined; index++) {
            if (uarttft_word(pairs + 4 * index) != event->address + event->length / 2) break;
            event->joined[event->length++] = pairs[4 * index + 2];
            event->joined[event->length++] = pairs[4 * index + 3];
        }
        return true;
    }
    return false;
}

/* The next event of the frame at the front. */
static inline bool uarttft_parse(screen_link *link, screen_event *event) {
    const uint8_t *body = link->input + 3;
    size_t length = link->frame - 3 - UARTTFT_CRC_SIZE, skipped = length;
    event->address = length >= 3 ? uarttft_word(body + 1) : 0;
    if (body[0] == UARTTFT_REPORT && length >= 3) {
        event->kind = SCREEN_EVENT_REPORT;
        skipped = 3;
        if (length == 1 + 4 * UARTTFT_PAIRS && !uarttft_is_long_text(event->address)) {
            return uarttft_next_pair(link, body + 1, event);
        }
    } else if (body[0] == UARTTFT_READ && length >= 5) {
        event->kind = SCREEN_EVENT_ANSWER;
        skipped = 5;
    } else if (length == 2) {
        event->kind = body[1] == 0xFF ? SCREEN_EVENT_ACK : SCREEN_EVENT_NAK;
    } else {
        return false;
    }
    event->data = body + skipped;
    event->length = length - skipped;
    return link->given++ == 0;
}

/* Takes the next event out of the bytes so far. False if there is none yet. */
static inline bool screen_next_event(screen_link *link, screen_event *event) {
    while (uarttft_find_frame(link)) {
        if (uarttft_parse(link, event)) return true;
        uarttft_drop(link, link->frame);
    }
    return false;
}

static inline bool uarttft_is_about(const screen_event *event, uint16_t address) {
    bool has_data = event->kind == SCREEN_EVENT_REPORT || event->kind == SCREEN_EVENT_ANSWER;
    return has_data && event->address == address;
}

/* The number in `size` bytes, from byte `first` of the variable at `address`. */
static inline bool uarttft_read_number(const screen_event *event, uint16_t address, size_t first,
                                       size_t size, bool is_signed, int64_t *number) {
    if (!uarttft_is_about(event, address) || event->length < first + size) return false;
    const uint8_t *bytes = event->data + first;
    *number = is_signed && bytes[0] >= 0x80 ? bytes[0] - 256 : bytes[0];
    for (size_t at = 1; at < size; at++) *number = *number * 256 + bytes[at];
    return true;
}

/* Gives UTF-8 with a terminator. False also if that does not fit in `size` bytes. */
static inline bool uarttft_read_text(const screen_event *event, const uarttft_text *variable,
                                     char *text, size_t size) {
    size_t step = variable->encoding == UARTTFT_UTF16 ? 2 : 1, used = 0;
    if (!uarttft_is_about(event, variable->address) || size == 0) return false;
    for (size_t at = 0; at + step <= event->length; at += step) {
        unsigned code = step == 2 ? uarttft_word(event->data + at) : event->data[at];
        size_t more = step == 1 || code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
        if (code == 0) break;
        if (used + more + 1 >= size) {
            text[0] = '\0';
            return false;
        }
        unsigned lead = more == 2 ? 0xE0 : more == 1 ? 0xC0 : 0;
        text[used++] = (char)(lead | code >> 6 * more);
        while (more-- > 0) text[used++] = (char)(0x80 | (code >> 6 * more & 0x3F));
    }
    text[used] = '\0';
    return true;
}
