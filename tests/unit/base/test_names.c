#include "runner.h"

#include "base/names.h"

#include <stdlib.h>

START_TEST(case_and_separators_do_not_matter)
{
    ck_assert(names_match("Dark Red", "dark-red"));
    ck_assert(names_match("DARK_RED ", "darkred"));
    ck_assert(!names_match("dark", "dark-red"));
    ck_assert(!names_match("dark-red", "dark"));
}

START_TEST(folding_drops_case_and_separators)
{
    char *folded = names_fold(" Dark_Red-é ");
    ck_assert_str_eq(folded, "darkredé");
    free(folded);
    ck_assert_uint_eq(names_hash(" Dark_Red-é "), names_hash("darkredé"));
    ck_assert_uint_ne(names_hash("room12"), names_hash("room21"));
}

static const char *hint_for(const char *typed)
{
    static struct suggestion suggestion;
    suggestion = suggestion_for(typed);
    suggestion_offer(&suggestion, "text");
    suggestion_offer(&suggestion, "icon");
    suggestion_offer(&suggestion, "invert");
    return suggestion_hint(&suggestion, "none");
}

START_TEST(a_slip_gets_the_nearest_name)
{
    ck_assert_str_eq(hint_for("txet"), "; did you mean \"text\"?");
    ck_assert_str_eq(hint_for("Icn"), "; did you mean \"icon\"?");
    ck_assert_str_eq(hint_for("inverted"), "; did you mean \"invert\"?");
}

START_TEST(an_unlike_name_gets_no_suggestion)
{
    ck_assert_str_eq(hint_for("brightness"), "none");
    ck_assert_str_eq(hint_for(""), "none");
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, folding_drops_case_and_separators);
    tcase_add_test(tests, case_and_separators_do_not_matter);
    tcase_add_test(tests, a_slip_gets_the_nearest_name);
    tcase_add_test(tests, an_unlike_name_gets_no_suggestion);
}
