"""The language server: verdicts and the language services, for any editor.

`server` keeps an `OpenModel` for each text that the editor has open, and `features` answers the
editor's questions about one. All of it runs on one asyncio loop.
"""
