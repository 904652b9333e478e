"""Start-up, settings, and keeping up with documents and the disk."""

from __future__ import annotations

import os
from collections.abc import Sequence

from lsprotocol import types

from scadlens.lsp.configuration import parse_configuration
from scadlens.lsp.server import Server
from scadlens.lsp.uris import path_of
from scadlens.program.settings import FILE_NAME, SettingsError


def register(server: Server) -> None:
    _register_start(server)
    _register_documents(server)


def _register_start(server: Server) -> None:
    def configure(settings: object) -> None:
        root = next(iter(server.client.folders), os.getcwd())
        try:
            server.session.configuration = parse_configuration(settings, root)
        except SettingsError as error:
            server.warn(str(error))

    def pull_configuration() -> None:
        def received(sections: Sequence[object]) -> None:
            if sections and sections[0]:
                configure(sections[0])
                server.refresh_hints()

        if server.client.capability("workspace.configuration"):
            item = types.ConfigurationItem(section="scadlens")
            server.workspace_configuration(types.ConfigurationParams([item]), received)

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        server.begin(params)
        configure(params.initialization_options)

    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        if server.client.capability("workspace.did_change_watched_files.dynamic_registration"):
            watchers = [
                types.FileSystemWatcher(f"**/{name}") for name in ("*.[sS][cC][aA][dD]", FILE_NAME)
            ]
            options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
            method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
            registration = types.Registration("scadlens.files", method, options)
            server.client_register_capability(types.RegistrationParams([registration]))
        server.session.indexer.workspace()

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def configuration_changed(params: types.DidChangeConfigurationParams) -> None:
        # Some clients send the settings, and others only say that there are new ones to ask for.
        if params.settings:
            configure(params.settings)
            server.refresh_hints()
        else:
            pull_configuration()

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def folders_changed(params: types.DidChangeWorkspaceFoldersParams) -> None:
        removed = {path_of(folder.uri) for folder in params.event.removed}
        added = [path_of(folder.uri) for folder in params.event.added]
        kept = [folder for folder in server.client.folders if folder not in removed]
        server.client.folders = [*kept, *filter(os.path.isabs, added)]

    @server.feature(types.SHUTDOWN)
    def shutdown(_: None) -> None:
        server.session.files.save_cache()


def _register_documents(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        server.session.open(params.text_document)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        if file := server.session.file(params.text_document.uri):
            for change in params.content_changes:
                file.buffer.apply(change, server.client.positions)
            file.version, file.document = params.text_document.version, None

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        if file := server.session.file(params.text_document.uri):
            file.note_encoding()
        server.session.indexer.refresh()

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        if file := server.session.file(params.text_document.uri):
            server.session.close(file)

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            if file := server.session.file(change.uri):
                file.note_encoding()
        server.session.indexer.refresh()
