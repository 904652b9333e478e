"""Start-up, settings, and keeping up with documents and the disk."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from lsprotocol import types

from scadlens.lsp.configuration import SECTION, merged, parse_configuration, section_in
from scadlens.lsp.server import Server
from scadlens.lsp.uris import path_of
from scadlens.program.settings import FILE_NAME


def register(server: Server) -> None:
    _register_start(server)
    _register_documents(server)


class _EditorSettings:
    """What a client sends or is asked for later goes on top of its initialization options."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._initial: Mapping[str, Any] = {}
        self._in_force: Mapping[str, Any] = {}

    def begin(self, options: object) -> None:
        self._initial = section_in(options)
        self._apply(self._initial)

    def change(self, settings: object) -> None:
        """Some clients send the settings, and others only say that there are new ones."""
        section = section_in(settings)
        if section or not self._server.client.capability("workspace.configuration"):
            self._apply({**self._initial, **section})
        else:
            self.pull(is_expected=True)

    def pull(self, is_expected: bool) -> None:
        """An empty answer that was not expected leaves what the client has sent meanwhile."""

        def received(answer: object) -> None:
            section = section_in(answer[0]) if isinstance(answer, list) and answer else {}
            if section or is_expected:
                self._server.scheduler.post(lambda: self._apply(merged(self._initial, section)))

        params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        self._server.workspace_configuration(params, received)

    def _apply(self, section: Mapping[str, Any]) -> None:
        if section == self._in_force:
            return
        self._in_force, root = section, next(iter(self._server.client.folders), os.getcwd())
        configuration, problems = parse_configuration(section, root)
        self._server.session.configure(configuration)
        for problem in problems:
            self._server.warn(problem)


def _register_start(server: Server) -> None:
    editor_settings = _EditorSettings(server)

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        server.begin(params)
        editor_settings.begin(params.initialization_options)

    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        if server.client.capability("workspace.did_change_watched_files.dynamic_registration"):
            watchers = [
                types.FileSystemWatcher(f"**/{name}") for name in ("*.[sS][cC][aA][dD]", FILE_NAME)
            ]
            # For a folder that is moved or deleted, there is no event about the files in it.
            comes_or_goes = types.WatchKind.Create | types.WatchKind.Delete
            watchers.append(types.FileSystemWatcher("**/*", comes_or_goes))
            options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
            method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
            registration = types.Registration("scadlens.files", method, options)
            server.client_register_capability(types.RegistrationParams([registration]))
        if server.client.capability("workspace.configuration"):
            editor_settings.pull(is_expected=False)
        server.session.indexer.workspace()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def configuration_changed(params: types.DidChangeConfigurationParams) -> None:
        editor_settings.change(params.settings)

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def folders_changed(params: types.DidChangeWorkspaceFoldersParams) -> None:
        removed = {path_of(folder.uri) for folder in params.event.removed}
        added = [path_of(folder.uri) for folder in params.event.added]
        kept = [folder for folder in server.client.folders if folder not in removed]
        server.client.folders[:] = [*kept, *filter(os.path.isabs, added)]
        server.session.note_change()

    @server.feature(types.WINDOW_WORK_DONE_PROGRESS_CANCEL)
    def progress_cancelled(params: types.WorkDoneProgressCancelParams) -> None:
        server.cancelled_progress = params.token

    @server.feature(types.SHUTDOWN)
    def shutdown(_: None) -> None:
        server.session.files.save_cache()
        server.pages.remove_files()


def _register_documents(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        server.session.open(params.text_document)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        if file := server.session.file(params.text_document.uri):
            file.edit(params, server.client.positions)
            server.session.note_change()
        elif buffer := server.session.open_settings.get(path_of(params.text_document.uri)):
            for change in params.content_changes:
                buffer.apply(change, server.client.positions)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        _note_written(server, [params.text_document.uri])

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        server.session.open_settings.pop(path_of(params.text_document.uri), None)
        if file := server.session.file(params.text_document.uri):
            server.publish(file.path, [])
            server.session.close(file)

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
        _note_written(server, [change.uri for change in params.changes])


def _note_written(server: Server, uris: list[str]) -> None:
    for file in filter(None, map(server.session.file, uris)):
        file.note_encoding()
    server.session.note_change()
    if any(server.session.indexer.is_affected_by(path_of(uri)) for uri in uris):
        server.session.indexer.refresh()
