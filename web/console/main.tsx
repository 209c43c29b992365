import { render } from 'preact';
import './styles/base.css';
import './styles/controls.css';
import './styles/shell.css';
import './styles/content.css';
import './styles/wall.css';
import { App } from './app.tsx';

render(<App />, document.getElementById('app') ?? document.body);
