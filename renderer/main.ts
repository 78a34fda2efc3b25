// First, since other modules make schemas as they load.
import './jitless.ts';
import './styles/base.css';
import { mount } from 'svelte';
import App from './App.svelte';

mount(App, { target: document.body });
