#include "sim/legs/receiver_keys.h"

#include <math.h>
#include <string.h>

enum { MOST_LISTED = 63 };

static bool refuse_unknown(const char *name, const struct checker *checker)
{
    const char *names[MOST_LISTED + 1] = {0};
    for (size_t i = 0; checker->receivers && checker->receivers[i] && i < MOST_LISTED; i++)
        names[i] = checker->receivers[i]->part.name;
    struct text known = {0};
    text_append_choices(&known, names);
    check_record(checker, "receiver.use", "no receiver '%.80s' is registered; %s%s", name,
                 *names ? "receiver.use can be "
                        : "--plugin or the library registers one, and the built-in ones go under "
                          "receiver.estimator",
                 text_string(&known));
    text_free(&known);
    return false;
}

static bool find_registered(struct receiver_choice *choice, const struct checker *checker)
{
    for (size_t i = 0; checker->receivers && checker->receivers[i]; i++)
        if (strcmp(checker->receivers[i]->part.name, choice->use) == 0)
            choice->chosen = *checker->own_receiver = checker->receivers[i];
    return choice->chosen || refuse_unknown(choice->use, checker);
}

static bool check_genie(const struct receiver *receiver, const struct cut *cut,
                        const struct checker *checker)
{
    const char *names[MOST_LISTED + 1] = {0};
    size_t count = 0;
    for (const struct array_source *source = cut->arrays; source->info.name; source++)
        if (source->info.group == ARRAY_GENIE && count < MOST_LISTED)
            names[count++] = source->info.name;
    for (const char *const *wanted = receiver->genie; wanted && *wanted; wanted++) {
        if (receiver_is_told(&(struct receiver){.genie = names}, *wanted))
            continue;
        struct text known = {0};
        text_append_choices(&known, names);
        check_record(checker, "receiver.use",
                     "receiver %s asks the genie for '%.80s', but on this link it has only %s",
                     receiver->part.name, *wanted, text_string(&known));
        text_free(&known);
        return false;
    }
    return true;
}

static bool check_option(const struct receiver *receiver, const struct value *given,
                         const struct checker *checker)
{
    const char *path = check_key(checker, "receiver.options", given->key);
    const struct receiver_option *option = receiver->options;
    while (option && option->name && strcmp(option->name, given->key) != 0)
        option++;
    const bool declared = option && option->name;
    /* Another variant's receiver may be the one that has it. */
    check_effect(checker, path, declared || receiver->takes_any_option,
                 "on a receiver that has no such option");
    if (!declared)
        return true;
    const double number = given->kind == VALUE_REAL ? given->real : (double)NAN;
    check_default(checker, path, number == option->fallback);
    return (number >= option->min && number <= option->max &&
            (!option->whole || number == floor(number))) ||
           REFUSE(checker, path, "%s must be a %snumber from %g to %g", path,
                  option->whole ? "whole " : "", option->min, option->max);
}

static bool complete_options(struct receiver_choice *choice, const struct checker *checker)
{
    struct value *options = value_new(checker->arena, VALUE_MAP);
    VALUE_EACH (given, choice->options) {
        if (!check_option(choice->chosen, given, checker))
            return false;
        value_add_copy(options, given->key, given);
    }
    for (const struct receiver_option *own = choice->chosen->options; own && own->name; own++)
        if (!value_get(options, own->name))
            value_add_real(options, own->name, own->fallback);
    choice->options = options;
    return !checker->arena->failed || FAIL_MEMORY(checker->error);
}

bool receiver_choose(struct receiver_choice *choice, const struct part_entry *list,
                     const struct cut *cut, const struct checker *checker)
{
    check_effect(checker, "receiver.estimator", !choice->use, "beside receiver.use");
    if (!choice->use) {
        choice->entry = &list[choice->estimator];
        choice->chosen = part_at(choice->entry, 0, ISA_BASELINE);
    }
    return (!choice->use || find_registered(choice, checker)) &&
           check_genie(choice->chosen, cut, checker) && complete_options(choice, checker);
}

const void *receiver_stages(const struct receiver_choice *choice, enum isa isa)
{
    const struct receiver *built = choice->entry ? part_at(choice->entry, 0, isa) : choice->chosen;
    return built->stages;
}
