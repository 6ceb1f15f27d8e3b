/* A host that has nothing but the header from `uarttft pack --c-header`.
 *
 * It talks to the emulator on the file descriptor 3. `.ci/steps/c-header` connects that, and
 * touches the screen wherever this program prints "tap X Y". */

#include "screen.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LINE 3
#define CHECK(condition) check(condition, #condition, __LINE__)

static screen_link screen;
static screen_event event;
static uint8_t last_frame[SCREEN_MAX_FRAME];
static unsigned frames_sent;

static void check(bool is_true, const char *text, int line) {
    if (is_true) return;
    fprintf(stderr, "host.c:%d: not true: %s\n", line, text);
    exit(1);
}

static void send_frame(void *context, const uint8_t *frame, size_t length) {
    (void)context;
    memcpy(last_frame, frame, length);
    frames_sent++;
    CHECK(write(LINE, frame, length) == (ssize_t)length);
}

/* Waits for the next event that is not an acknowledgement. */
static const screen_event *next(void) {
    do {
        while (!screen_next_event(&screen, &event)) {
            uint8_t byte;
            CHECK(read(LINE, &byte, 1) == 1 && screen_feed(&screen, byte));
        }
        CHECK(event.kind != SCREEN_EVENT_NAK);
    } while (event.kind == SCREEN_EVENT_ACK);
    return &event;
}

static void tap(int x, int y) {
    printf("tap %d %d\n", x, y);
    fflush(stdout);
}

static void numbers_come_back_as_they_were_set(void) {
    float power;
    int16_t stored;
    double energy;
    int64_t serial;
    screen_ask_power(&screen);
    CHECK(screen_got_power(next(), &power) && fabsf(power - 7.4f) < 0.001f);

    CHECK(screen_set_power(&screen, -3.5f));
    screen_ask_power(&screen);
    CHECK(screen_got_power_stored(next(), &stored) && stored == -35);
    CHECK(!screen_got_limit(&event, &stored));

    CHECK(screen_set_energy(&screen, -12345.67) && screen_set_serial(&screen, -5000000000000));
    screen_ask_energy(&screen);
    CHECK(screen_got_energy(next(), &energy) && fabs(energy + 12345.67) < 0.001);
    screen_ask_serial(&screen);
    CHECK(screen_got_serial(next(), &serial) && serial == -5000000000000);
}

static void text_is_utf8_both_ways(void) {
    char owner[SCREEN_OWNER_SIZE];
    CHECK(screen_set_owner(&screen, "Zoë д"));
    screen_ask_owner(&screen);
    CHECK(screen_got_owner(next(), owner, sizeof owner) && strcmp(owner, "Zoë д") == 0);
    CHECK(!screen_got_owner(&event, owner, 4));
}

static void a_value_that_does_not_suit_is_not_sent(void) {
    unsigned before = frames_sent;
    CHECK(!screen_set_power(&screen, 22.1f) && !screen_set_power(&screen, NAN));
    CHECK(!screen_set_limit(&screen, 5) && !screen_set_limit(&screen, 65536 + 16));
    CHECK(!screen_set_owner(&screen, "123456789012345678901"));
    CHECK(!screen_set_owner(&screen, "温") && !screen_set_owner(&screen, "\xC3"));
    CHECK(!screen_set_page(&screen, SCREEN_PAGE_HELP_POPUP));
    CHECK(frames_sent == before);
}

static void pages_and_popups_have_names(void) {
    static const uint8_t page_1[] = {0x5A, 0xA5, 0x07, 0x10, 0x70, 0x00, 0x00, 0x01, 0x3E, 0xC3};
    screen_page page;
    screen_language language;
    CHECK(screen_set_page(&screen, SCREEN_PAGE_SETTINGS));
    CHECK(memcmp(last_frame, page_1, sizeof page_1) == 0);

    CHECK(screen_set_popup(&screen, SCREEN_POPUP_HELP));
    screen_ask_page(&screen);
    CHECK(screen_got_page(next(), &page) && page == SCREEN_PAGE_HELP_POPUP);
    CHECK(screen_set_popup(&screen, SCREEN_POPUP_CLOSE));
    screen_ask_page(&screen);
    CHECK(screen_got_page(next(), &page) && page == SCREEN_PAGE_SETTINGS);

    CHECK(screen_set_page(&screen, SCREEN_PAGE_HOME));
    CHECK(screen_set_language(&screen, SCREEN_LANGUAGE_DE));
    screen_ask_language(&screen);
    CHECK(screen_got_language(next(), &language) && language == SCREEN_LANGUAGE_DE);
}

static void touches_are_reported(void) {
    bool is_eco = false, has_key = false;
    int16_t limit = 0;
    double energy = 0;
    tap(70, 165);
    CHECK(screen_pressed(next(), SCREEN_KEY_START) && !screen_pressed(&event, SCREEN_KEY_BOOST));
    tap(200, 160);
    CHECK(screen_got_eco(next(), &is_eco) && is_eco);

    /* One frame holds all that this button sets. */
    tap(70, 235);
    while (limit != 32 || energy != -700.5 || !has_key) {
        has_key |= screen_pressed(next(), SCREEN_KEY_BOOST);
        screen_got_limit(&event, &limit);
        screen_got_energy(&event, &energy);
    }
}

static void a_cut_off_frame_does_not_cost_the_next(void) {
    /* The start of a long frame, a damaged report of the key 1, and a good one. */
    static const uint8_t bytes[] = {0x5A, 0xA5, 0xF0, 0x41,
                                    0x5A, 0xA5, 0x07, 0x41, 0xFF, 0xFF, 0x00, 0x02, 0xD9, 0xEB,
                                    0x5A, 0xA5, 0x07, 0x41, 0xFF, 0xFF, 0x00, 0x01, 0xD9, 0xEB};
    screen_init(&screen, send_frame, NULL);
    for (size_t at = 0; at < sizeof bytes; at++) {
        CHECK(screen_feed(&screen, bytes[at]) && !screen_next_event(&screen, &event));
    }
    screen_line_is_quiet(&screen);
    CHECK(screen_next_event(&screen, &event) && screen_pressed(&event, SCREEN_KEY_START));
    CHECK(!screen_next_event(&screen, &event));
}

int main(void) {
    screen_init(&screen, send_frame, NULL);
    numbers_come_back_as_they_were_set();
    text_is_utf8_both_ways();
    a_value_that_does_not_suit_is_not_sent();
    pages_and_popups_have_names();
    touches_are_reported();
    a_cut_off_frame_does_not_cost_the_next();
    return 0;
}
