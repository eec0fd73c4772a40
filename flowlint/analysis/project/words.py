"""Which units use each word. It notes what it is asked, since only those words can matter."""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterable, Mapping
from functools import cached_property

from flowlint.analysis.rules.patterns import fits

Words = Mapping[str, tuple[str, ...]]  # of one module, as in `ir.Header`


class WordIndex:
    def __init__(self, words: dict[str, Words]) -> None:
        """By module, in the order of their keys."""
        self._words = words
        self._users: dict[str, list[str]] = {}
        self._user_sets: dict[str, frozenset[str]] = {}
        self._like: dict[str, list[str]] = {}
        self.asked: set[str] = set()

    @cached_property
    def _modules(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key, words in self._words.items():
            for word in words:
                if word in found:
                    found[word].append(key)
                else:
                    found[word] = [key]
        return found

    @cached_property
    def _text(self) -> str:
        return "\n".join(("", *self._modules, ""))

    @property
    def patterns(self) -> list[str]:
        return list(self._like)

    def replace(self, key: str, words: Words) -> None:
        old, modules = self._words[key], self._modules
        self._words[key] = words
        for word in old.keys() - words.keys():
            modules[word].remove(key)
            if not modules[word]:
                del modules[word]
        for word in words.keys() - old.keys():
            insort(modules.setdefault(word, []), key)
        for word in old.keys() | words.keys():
            self._users.pop(word, None)
            self._user_sets.pop(word, None)
        vars(self).pop("_text", None)
        for pattern, found in self._like.items():
            new = _fitting(pattern, words)
            if new or not old.keys().isdisjoint(found):
                self._like[pattern] = self._in_order(w for w in found + new if w in modules)

    def is_used(self, word: str) -> bool:
        self.asked.add(word)
        return word in self._modules

    def users(self, word: str) -> list[str]:
        """The list is shared, so leave it as it is."""
        if word not in self._users:
            self.asked.add(word)
            keys = self._modules.get(word, ())
            self._users[word] = [f"{k}:{unit}" for k in keys for unit in self._words[k][word]]
        return self._users[word]

    def uses(self, unit: str, word: str) -> bool:
        if word not in self._user_sets:
            self._user_sets[word] = frozenset(self.users(word))
        return unit in self._user_sets[word]

    def users_in(self, module: str, word: str) -> list[str]:
        self.asked.add(word)
        return [f"{module}:{unit}" for unit in self._words[module].get(word, ())]

    def like(self, pattern: str) -> list[str]:
        """The words that fit, in the order in which the modules first use them."""
        if pattern not in self._like:
            text, longest = self._text, max(pattern.split("*"), key=len)
            near, end = [], 1
            while end < len(text) and (at := text.find(longest, end)) >= 0:
                end = text.index("\n", at) + 1
                near.append(text[text.rfind("\n", 0, at) + 1 : end - 1])
            self._like[pattern] = self._in_order(_fitting(pattern, near))
        return self._like[pattern]

    def _in_order(self, words: Iterable[str]) -> list[str]:
        wanted = set(words)
        firsts = sorted({self._modules[word][0] for word in wanted})
        return list(dict.fromkeys(w for key in firsts for w in self._words[key] if w in wanted))


def _fitting(pattern: str, words: Iterable[str]) -> list[str]:
    longest = max(pattern.split("*"), key=len)
    return [word for word in words if longest in word and fits(pattern, word)]
